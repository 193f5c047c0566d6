# A cut that is over before it is detected sets no deadline for a switch-over.
version: 1
seed: 56154
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 700}, {between: [a1, a0], km: 0}, {between: [a0, a1], km: 0}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 100}, {between: [b1, b2], km: 700}, {between: [b2, b3], km: 100}, {between: [b3, b0], km: 2000}]}}
borders: [{between: [a1, b3], km: 2000}]
risk_groups: [{name: duct, links: [[b2, b3], [a0, a1]]}]

connections: [
  {id: c11, from: b1, to: b0, at: 1596ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.2, disjoint: risk_group}}]
faults: [
  {at: 2044ms, cut: [b1, b0], one_way: false, for: 1ms},
  {at: 19623ms, domain_down: b, for: 29308ms}]
