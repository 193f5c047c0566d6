# A border that never answers must not keep a head end avoiding, for ever, a route that was refused once.
version: 1
seed: 10276
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 100}, {between: [a1, a2], km: 100}, {between: [a2, a0], km: 700}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 100}, {between: [b1, b2], km: 700}, {between: [b2, b0], km: 2000}, {between: [b0, b1], km: 2000}, {between: [b1, b0], km: 2000}]}}
  - {name: c, network: {links: [{between: [c0, c1], km: 700}, {between: [c1, c2], km: 100}, {between: [c2, c0], km: 100}, {between: [c0, c2], km: 100}, {between: [c1, c2], km: 100}, {between: [c2, c1], km: 700}]}}
  - {name: d, network: {links: [{between: [d0, d1], km: 0}, {between: [d1, d2], km: 2000}, {between: [d2, d3], km: 700}, {between: [d3, d4], km: 100}, {between: [d4, d5], km: 100}, {between: [d5, d0], km: 700}, {between: [d0, d1], km: 700}]}}
borders: [{between: [a2, b2], km: 2000}, {between: [b1, c2], km: 700}, {between: [c0, d5], km: 700}, {between: [d2, a2], km: 0}, {between: [a1, c0], km: 700}, {between: [b2, c2], km: 2000}]
risk_groups: [{name: duct, links: [[b2, b1], [b1, b0]]}]

connections: [
  {id: c9, from: d5, to: c2, at: 1185ms, for: 0, direction: bidirectional}]
faults: [
  {at: 4813ms, crash: [a2, b0, b1, c1, c2, d0, d1, d2], for: 0},
  {at: 8391ms, domain_down: a, for: 0},
  {at: 976ms, cut: [d5, d0], for: 21394ms}]
