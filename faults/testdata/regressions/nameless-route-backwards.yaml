# An entry border must not adopt a route that leads back to the head end.
version: 1
seed: 4565
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 100}, {between: [a1, a2], km: 100}, {between: [a2, a3], km: 100}, {between: [a3, a4], km: 2000}, {between: [a4, a0], km: 100}, {between: [a0, a2], km: 100}, {between: [a1, a2], km: 700}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 100}, {between: [b1, b2], km: 700}, {between: [b2, b0], km: 100}, {between: [b0, b2], km: 100}]}}
  - {name: c, network: {links: [{between: [c0, c1], km: 100}, {between: [c1, c0], km: 100}]}}
  - {name: d, network: {links: [{between: [d0, d1], km: 0}, {between: [d1, d0], km: 100}, {between: [d0, d1], km: 100}, {between: [d1, d0], km: 700}]}}
borders: [{between: [a4, b0], km: 0}, {between: [b2, c0], km: 700}, {between: [c0, d0], km: 100}, {between: [d1, a0], km: 0}, {between: [a1, d1], km: 0}, {between: [b0, a0], km: 0}, {between: [c1, a3], km: 100}, {between: [d1, a4], km: 2000}, {between: [a4, b0], km: 700}]

connections: [
  {id: c0, from: d1, to: c1, at: 2204ms, for: 0, direction: bidirectional},
  {id: c6, from: c0, to: d0, at: 992ms, for: 0, direction: bidirectional},
  {id: c8, from: a0, to: a4, at: 771ms, for: 0, direction: bidirectional}]
faults: [
  {at: 2411ms, power_off: c0, for: 21256ms},
  {at: 2797ms, flap: [a2, a3], every: 10ms, for: 600ms},
  {at: 2837ms, crash: [a0, a2, a4, b0, b2, c1, d0, d1], for: 35ms},
  {at: 1143ms, messages: {loss: 0, duplicate: 0.5, reorder: 0.5, delay: 0, jitter: 100ms}, for: 6690ms},
  {at: 1046ms, crash: [a0, a1, a4, b1, b2, c0], for: 78ms}]
