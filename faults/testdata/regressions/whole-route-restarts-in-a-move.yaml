# Every node of a route restarts while an entry border is moving it. The LSP must get its own name back, and the exit border must wait for the segment that has the light.
version: 1
seed: 1826
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 100}, {between: [a1, a2], km: 100}, {between: [a2, a3], km: 2000}, {between: [a3, a0], km: 100}, {between: [a0, a1], km: 700}, {between: [a1, a2], km: 100}, {between: [a2, a0], km: 100}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 100}, {between: [b1, b2], km: 0}, {between: [b2, b3], km: 100}, {between: [b3, b4], km: 2000}, {between: [b4, b5], km: 2000}, {between: [b5, b0], km: 0}, {between: [b0, b5], km: 100}, {between: [b1, b5], km: 700}]}}
  - {name: c, network: {links: [{between: [c0, c1], km: 700}, {between: [c1, c2], km: 100}, {between: [c2, c0], km: 100}, {between: [c0, c1], km: 0}]}}
  - {name: d, network: {links: [{between: [d0, d1], km: 100}, {between: [d1, d2], km: 100}, {between: [d2, d0], km: 700}, {between: [d0, d1], km: 100}]}}
borders: [{between: [a1, b2], km: 2000}, {between: [b2, c0], km: 0}, {between: [c1, d1], km: 100}, {between: [d2, a0], km: 2000}, {between: [a0, c0], km: 2000}, {between: [b4, d0], km: 700}, {between: [c0, a3], km: 0}, {between: [d1, a1], km: 700}, {between: [a3, b1], km: 0}]
risk_groups: [{name: duct, links: [[a1, b2], [d2, d1]]}]
capacity: {channels: 3}
layer: transparent
routing: {interdomain: CSR, slack: 2}
control: {in_fibre: true, crankback: 3, switching: 20ms, detection: 50ms, lsa: {min_interval: 0}, rsvp: {acks: false}}
rerouting: {every: 0, after_repair: false, congestion: {load: 1, every: 50ms}, on_block: l-mbbr, reoptimise: {when: blocked, every: 2, what: all, migration: mfvs}}
connections: [
  {id: c0, from: b1, to: d2, at: 1454ms, for: 0, direction: bidirectional},
  {id: c1, from: c0, to: b2, at: 69ms, for: 27715ms, direction: bidirectional, reroute_at: [108ms, 962ms]},
  {id: c2, from: b3, to: d0, at: 1832ms, for: 9ms, direction: bidirectional},
  {id: c3, from: d1, to: b1, at: 677ms, for: 0, direction: bidirectional},
  {id: c4, from: a0, to: b5, at: 483ms, for: 0, direction: bidirectional},
  {id: c5, from: b2, to: d0, at: 240ms, for: 0, direction: bidirectional},
  {id: c6, from: c0, to: d2, at: 177ms, for: 13ms, direction: bidirectional},
  {id: c7, from: b5, to: a1, at: 982ms, for: 0, direction: bidirectional},
  {id: c8, from: b4, to: d1, at: 565ms, for: 37609ms, direction: bidirectional}]
faults: [
  {at: 1641ms, crash: [a0, a3, b1, b2, b3, c0, c2, d0, d1, d2], for: 204ms},
  {at: 499ms, risk_group: duct, for: 64ms}]
