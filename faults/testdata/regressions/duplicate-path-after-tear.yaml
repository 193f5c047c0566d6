# A late copy of a Path must not revive an LSP that has been torn down.
version: 1
seed: 78
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 100}, {between: [a1, a2], km: 0}, {between: [a2, a0], km: 2000}, {between: [a0, a1], km: 100}, {between: [a1, a2], km: 100}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 100}, {between: [b1, b2], km: 2000}, {between: [b2, b3], km: 700}, {between: [b3, b4], km: 100}, {between: [b4, b0], km: 0}, {between: [b0, b4], km: 700}]}}
borders: [{between: [a2, b3], km: 0}]
capacity: {channels: 2}
control: {in_fibre: false, crankback: 3, processing: 0, switching: 0, detection: 0, lsa: {min_interval: 0}, rsvp: {acks: false}}
connections: [
  {id: c0, from: a2, to: b1, at: 121ms, for: 0, direction: bidirectional},
  {id: c1, from: a2, to: b3, at: 258ms, for: 0, direction: bidirectional},
  {id: c2, from: b0, to: a0, at: 810ms, for: 31606ms, direction: bidirectional},
  {id: c3, from: a1, to: a0, at: 946ms, for: 0, direction: bidirectional},
  {id: c4, from: b4, to: b0, at: 859ms, for: 0, direction: bidirectional},
  {id: c5, from: b4, to: a2, at: 152ms, for: 1260ms, direction: bidirectional},
  {id: c6, from: b1, to: b0, at: 2676ms, for: 0, direction: bidirectional},
  {id: c7, from: b0, to: b2, at: 2434ms, for: 242ms, direction: bidirectional},
  {id: c8, from: b4, to: a2, at: 136ms, for: 4ms, direction: bidirectional},
  {id: c10, from: b2, to: a0, at: 2318ms, for: 0, direction: bidirectional},
  {id: c12, from: b0, to: b4, at: 345ms, for: 0, direction: bidirectional},
  {id: c13, from: b1, to: b0, at: 721ms, for: 4ms, direction: bidirectional},
  {id: c14, from: b0, to: a1, at: 1338ms, for: 0, direction: bidirectional},
  {id: c16, from: b0, to: b1, at: 709ms, for: 0, direction: bidirectional},
  {id: c20, from: b2, to: b1, at: 1172ms, for: 0, direction: bidirectional}]
faults: [
  {at: 2129ms, flap: [b3, a2], every: 60ms, for: 600ms},
  {at: 1760ms, cut: [b4, b0], one_way: false, for: 2427ms},
  {at: 1163ms, crash: a0, for: 27293ms},
  {at: 388ms, control_cut: [a0, a1], one_way: true, for: 376ms},
  {at: 475ms, power_off: a0, for: 92ms},
  {at: 627ms, messages: {loss: 0.4, duplicate: 0.5, reorder: 0.5, delay: 0, jitter: 100ms}, for: 0}]
