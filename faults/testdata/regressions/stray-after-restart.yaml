# A restarted head end must not take up an LSP that it had torn down, in place of the one in its switch.
version: 1
seed: 1411
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 0}, {between: [a1, a2], km: 100}, {between: [a2, a3], km: 100}, {between: [a3, a0], km: 2000}, {between: [a0, a1], km: 700}, {between: [a1, a2], km: 0}, {between: [a2, a0], km: 100}, {between: [a3, a0], km: 700}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 100}, {between: [b1, b2], km: 100}, {between: [b2, b3], km: 100}, {between: [b3, b0], km: 700}, {between: [b0, b3], km: 0}, {between: [b1, b2], km: 100}, {between: [b2, b1], km: 2000}]}}
  - {name: c, network: {links: [{between: [c0, c1], km: 2000}, {between: [c1, c2], km: 700}, {between: [c2, c3], km: 100}, {between: [c3, c4], km: 100}, {between: [c4, c0], km: 700}, {between: [c0, c3], km: 100}, {between: [c1, c2], km: 100}, {between: [c2, c1], km: 100}]}}
  - {name: d, network: {links: [{between: [d0, d1], km: 700}, {between: [d1, d2], km: 0}, {between: [d2, d3], km: 0}, {between: [d3, d4], km: 0}, {between: [d4, d5], km: 700}, {between: [d5, d0], km: 2000}, {between: [d0, d3], km: 100}]}}
borders: [{between: [a1, b0], km: 700}, {between: [b1, c1], km: 700}, {between: [c4, d2], km: 0}, {between: [d1, a3], km: 2000}, {between: [a2, b3], km: 0}, {between: [b0, c0], km: 100}, {between: [c3, b0], km: 100}, {between: [d3, c2], km: 700}, {between: [a2, b0], km: 2000}]
control: {in_fibre: true, crankback: 3, processing: 0, switching: 0, detection: 0, lsa: {min_interval: 0}, rsvp: {transmissions: 3, retransmit_after: 500ms}}
connections: [
  {id: c3, from: d2, to: c2, at: 4ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.4, disjoint: link}}]
faults: [
  {at: 99ms, crash: [a0, a2, b1, b2, c1, c2, c3, c4, d1, d2, d5], for: 3840ms},
  {at: 70ms, flap: [d2, d3], every: 200ms, for: 600ms}]
