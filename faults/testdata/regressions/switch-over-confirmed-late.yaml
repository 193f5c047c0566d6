# The old route breaks during a switch-over whose confirmation takes longer than the set-up time-out. The new route has the light, and must stay.
version: 1
domains: [{name: d, network: {links: [{between: [A, B], km: 100}, {between: [A, C], km: 100}, {between: [C, B], km: 100}]}}]
connections: [{from: A, to: B, direction: unidirectional, reroute_at: 500ms}]
faults:
  - {at: 509ms, cut: [A, B]}
  - {at: 512ms, control_cut: [B, C], one_way: true, for: 3s}
