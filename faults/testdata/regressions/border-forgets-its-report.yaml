# A head end may act on the report of a real failure that the border has since forgotten and mended.
version: 1
seed: 54941
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 100}, {between: [a1, a2], km: 2000}, {between: [a2, a3], km: 700}, {between: [a3, a4], km: 0}, {between: [a4, a0], km: 100}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 0}, {between: [b1, b0], km: 700}, {between: [b0, b1], km: 100}]}}
  - {name: c, network: {links: [{between: [c0, c1], km: 100}, {between: [c1, c2], km: 2000}, {between: [c2, c3], km: 0}, {between: [c3, c4], km: 100}, {between: [c4, c5], km: 700}, {between: [c5, c0], km: 100}, {between: [c0, c2], km: 100}, {between: [c1, c3], km: 0}]}}
  - {name: d, network: {links: [{between: [d0, d1], km: 0}, {between: [d1, d2], km: 100}, {between: [d2, d3], km: 700}, {between: [d3, d4], km: 700}, {between: [d4, d5], km: 100}, {between: [d5, d0], km: 0}, {between: [d0, d5], km: 700}, {between: [d1, d3], km: 700}, {between: [d2, d1], km: 0}]}}
borders: [{between: [a0, b0], km: 100}, {between: [b0, c4], km: 0}, {between: [c2, d5], km: 0}, {between: [d3, a3], km: 0}, {between: [a2, b0], km: 2000}, {between: [b1, a2], km: 100}, {between: [c4, b0], km: 100}, {between: [d4, b0], km: 100}, {between: [a3, b1], km: 2000}]
risk_groups: [{name: duct, links: [[d2, d1], [c0, c1]]}]
control: {in_fibre: true, crankback: 3, processing: 0, switching: 0, detection: 0, lsa: {threshold: 0.3}, rsvp: {}}
connections: [
  {id: c0, from: d1, to: b0, at: 743ms, for: 0, direction: bidirectional, reroute_at: [2719ms, 518ms]},
  {id: c1, from: c1, to: d2, at: 92ms, for: 0, direction: bidirectional}]
faults: [
  {at: 2995ms, crash: [a3, a4, c4, c5, d5], for: 808ms},
  {at: 328ms, cut: [d1, d2], one_way: true, for: 0},
  {at: 1026ms, crash: c1, for: 5919ms}]
