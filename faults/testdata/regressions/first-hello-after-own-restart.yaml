# A restarted node must not take the first Hello of a neighbour that once lost power for news of that.
version: 1
domains:
  - {name: d, network: {links: [[A, B], [B, C]]}}
connections: [{id: c1, from: A, to: C, at: 200ms}]
faults:
  - {at: 50ms, power_off: A, for: 9ms}
  - {at: 1s, control_cut: [A, B], for: 2ms}
  - {at: 1s, crash: B, for: 1ms}
