# Without periodic Hellos, a border that has restarted and cannot reach its neighbour rightly advertises the link as down.
version: 1
seed: 3888
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 100}, {between: [a1, a0], km: 0}, {between: [a0, a1], km: 700}, {between: [a1, a0], km: 100}, {between: [a0, a1], km: 100}, {between: [a1, a0], km: 2000}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 700}, {between: [b1, b2], km: 2000}, {between: [b2, b3], km: 100}, {between: [b3, b0], km: 700}, {between: [b0, b3], km: 100}, {between: [b1, b2], km: 100}, {between: [b2, b0], km: 0}, {between: [b3, b1], km: 100}]}}
  - {name: c, network: {links: [{between: [c0, c1], km: 700}, {between: [c1, c0], km: 700}, {between: [c0, c1], km: 100}, {between: [c1, c0], km: 700}, {between: [c0, c1], km: 100}]}}
  - {name: d, network: {links: [{between: [d0, d1], km: 0}, {between: [d1, d2], km: 0}, {between: [d2, d3], km: 700}, {between: [d3, d4], km: 2000}, {between: [d4, d0], km: 100}, {between: [d0, d1], km: 700}]}}
borders: [{between: [a0, b2], km: 700}, {between: [b1, c0], km: 0}, {between: [c1, d4], km: 100}, {between: [d2, a1], km: 100}, {between: [a1, b2], km: 100}, {between: [b2, c0], km: 100}, {between: [c0, b2], km: 100}, {between: [d0, a0], km: 700}, {between: [a0, b1], km: 2000}]
risk_groups: [{name: duct, links: [[c0, c1], [b2, b3]]}]
control: {in_fibre: true, crankback: 0, processing: 2ms, lsa: {min_interval: 0}, rsvp: {hello: 0}}
connections: [
]
faults: [
  {at: 1422ms, crash: [a0, b3, c0, c1, d0, d2, d4], for: 254ms},
  {at: 1100ms, cut: [c0, b1], one_way: true, for: 0}]
