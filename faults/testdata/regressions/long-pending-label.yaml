# A label must not be chosen, long after its Path, from channels that the neighbour may still hold.
version: 1
seed: 7728
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 2000}, {between: [a1, a0], km: 100}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 2000}, {between: [b1, b2], km: 100}, {between: [b2, b0], km: 0}, {between: [b0, b2], km: 700}, {between: [b1, b2], km: 2000}]}}
  - {name: c, network: {links: [{between: [c0, c1], km: 100}, {between: [c1, c2], km: 2000}, {between: [c2, c3], km: 0}, {between: [c3, c0], km: 700}, {between: [c0, c3], km: 100}]}}
  - {name: d, network: {links: [{between: [d0, d1], km: 2000}, {between: [d1, d2], km: 0}, {between: [d2, d3], km: 2000}, {between: [d3, d4], km: 2000}, {between: [d4, d0], km: 2000}, {between: [d0, d2], km: 700}, {between: [d1, d2], km: 100}]}}
borders: [{between: [a1, b1], km: 100}, {between: [b0, c1], km: 700}, {between: [c2, d0], km: 700}, {between: [d0, a1], km: 100}, {between: [a0, c2], km: 100}, {between: [b0, d4], km: 0}, {between: [c1, b2], km: 100}, {between: [d2, b1], km: 100}, {between: [a1, c3], km: 700}]
routing: {interdomain: CSR, slack: 0}
control: {in_fibre: false, crankback: 3, processing: 2ms, lsa: {}, rsvp: {bundling: true, message_ids: false}}
connections: [
  {id: c0, from: c2, to: b2, at: 15ms, for: 0, direction: bidirectional},
  {id: c1, from: b2, to: d0, at: 44ms, for: 0, direction: bidirectional},
  {id: c2, from: a0, to: c0, at: 9ms, for: 2768ms, direction: bidirectional},
  {id: c3, from: c3, to: a0, at: 20ms, for: 0, direction: bidirectional},
  {id: c4, from: d1, to: c2, at: 4ms, for: 13ms, direction: unidirectional},
  {id: c5, from: d3, to: a1, at: 31ms, for: 0, direction: unidirectional},
  {id: c6, from: c1, to: a1, at: 6ms, for: 0, direction: unidirectional},
  {id: c7, from: b0, to: d3, at: 2ms, for: 0, direction: bidirectional},
  {id: c8, from: c2, to: d2, at: 30ms, for: 6851ms, direction: unidirectional},
  {id: c9, from: d4, to: b2, at: 63ms, for: 0, direction: unidirectional},
  {id: c10, from: a1, to: b1, at: 5ms, for: 0, direction: unidirectional},
  {id: c11, from: b2, to: d4, at: 69ms, for: 0, direction: unidirectional},
  {id: c12, from: b2, to: b0, at: 16ms, for: 0, direction: bidirectional}]
faults: [
  {at: 23ms, messages: {loss: 0.4, duplicate: 0.5, reorder: 0, delay: 30ms, jitter: 100ms}, for: 51900ms},
  {at: 78ms, cut: [d0, c2], one_way: false, for: 5ms}]
