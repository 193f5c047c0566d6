# A restarted tail must go on offering its drop although a stale LSP of the connection has been
# rebuilt.
version: 1
seed: 5652
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 100}, {between: [a1, a2], km: 2000}, {between: [a2, a3], km: 2000}, {between: [a3, a0], km: 100}, {between: [a0, a3], km: 100}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 100}, {between: [b1, b2], km: 100}, {between: [b2, b0], km: 100}, {between: [b0, b1], km: 100}, {between: [b1, b0], km: 0}]}}
  - {name: c, network: {links: [{between: [c0, c1], km: 700}, {between: [c1, c2], km: 2000}, {between: [c2, c0], km: 100}]}}
  - {name: d, network: {links: [{between: [d0, d1], km: 700}, {between: [d1, d2], km: 0}, {between: [d2, d3], km: 0}, {between: [d3, d4], km: 100}, {between: [d4, d0], km: 0}, {between: [d0, d1], km: 0}, {between: [d1, d0], km: 700}]}}
borders: [{between: [a3, b1], km: 100}, {between: [b0, c0], km: 100}, {between: [c2, d4], km: 100}, {between: [d0, a1], km: 100}, {between: [a2, b0], km: 0}, {between: [b2, a0], km: 0}]
control: {in_fibre: true, crankback: 0, switching: 2ms, lsa: {threshold: 0.3}, rsvp: {acks: false}}
connections: [
  {id: c9, from: c2, to: a0, at: 190ms, for: 0, direction: bidirectional}]
faults: [
  {at: 738ms, cut: [d4, c2], for: 13577ms},
  {at: 1552ms, crash: [a0, a2, a3, b0, b1, b2, d3, d4], for: 5779ms}]
