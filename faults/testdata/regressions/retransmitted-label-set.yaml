# A retransmitted Path must not offer a channel that has been taken since it was first sent.
version: 1
seed: 1760
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 0}, {between: [a1, a0], km: 2000}, {between: [a0, a1], km: 100}, {between: [a1, a0], km: 100}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 100}, {between: [b1, b2], km: 100}, {between: [b2, b0], km: 100}, {between: [b0, b2], km: 2000}]}}
  - {name: c, network: {links: [{between: [c0, c1], km: 700}, {between: [c1, c2], km: 100}, {between: [c2, c3], km: 2000}, {between: [c3, c4], km: 700}, {between: [c4, c0], km: 0}, {between: [c0, c1], km: 100}]}}
  - {name: d, network: {links: [{between: [d0, d1], km: 100}, {between: [d1, d0], km: 0}, {between: [d0, d1], km: 2000}]}}
borders: [{between: [a1, b1], km: 0}, {between: [b0, c3], km: 2000}, {between: [c3, d1], km: 700}, {between: [d1, a0], km: 700}, {between: [a0, d0], km: 2000}, {between: [b1, a1], km: 100}, {between: [c0, d0], km: 2000}, {between: [d1, c4], km: 2000}, {between: [a1, b2], km: 700}]
routing: {interdomain: CSR, slack: 2}
control: {in_fibre: true, crankback: 3, processing: 0, switching: 0, detection: 0, lsa: {min_interval: 0}, rsvp: {hello: 0}}
connections: [
  {id: c0, from: d1, to: a0, at: 7ms, for: 11131ms, direction: unidirectional},
  {id: c1, from: d1, to: c1, at: 21ms, for: 2044ms, direction: bidirectional},
  {id: c2, from: c4, to: c1, at: 13ms, for: 1ms, direction: bidirectional},
  {id: c3, from: b2, to: b0, at: 47ms, for: 0, direction: unidirectional},
  {id: c4, from: c0, to: c1, at: 18ms, for: 2ms, direction: unidirectional},
  {id: c5, from: c2, to: d0, at: 3ms, for: 0, direction: bidirectional},
  {id: c6, from: b0, to: b1, at: 21ms, for: 2ms, direction: unidirectional},
  {id: c7, from: c4, to: a1, at: 14ms, for: 38745ms, direction: unidirectional},
  {id: c8, from: b2, to: d0, at: 30ms, for: 0, direction: unidirectional},
  {id: c9, from: c0, to: a0, at: 46ms, for: 0, direction: bidirectional},
  {id: c14, from: c1, to: b2, at: 15ms, for: 0, direction: unidirectional}]
faults: [
  {at: 22ms, power_off: b0, for: 40084ms},
  {at: 49ms, crash: [a0, a1, c2, c4, d0], for: 416ms},
  {at: 33ms, power_off: c0, for: 163ms}]
