# A move that the tail has no transponder for must not be tried for ever.
version: 1
seed: 8098
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 100}, {between: [a1, a2], km: 700}, {between: [a2, a0], km: 100}, {between: [a0, a1], km: 100}, {between: [a1, a2], km: 0}, {between: [a2, a1], km: 100}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 0}, {between: [b1, b0], km: 700}, {between: [b0, b1], km: 2000}, {between: [b1, b0], km: 2000}, {between: [b0, b1], km: 100}, {between: [b1, b0], km: 100}]}}
  - {name: c, network: {links: [{between: [c0, c1], km: 2000}, {between: [c1, c2], km: 100}, {between: [c2, c3], km: 100}, {between: [c3, c4], km: 700}, {between: [c4, c0], km: 0}, {between: [c0, c1], km: 100}, {between: [c1, c3], km: 100}]}}
borders: [{between: [a0, b1], km: 0}, {between: [b1, c4], km: 100}]
layer: translucent
rerouting: {every: 1s, after_repair: true, congestion: {load: 0, every: 50ms}}
optics: {reach_km: 2050, transponders: 2, regenerators: 1, pairing: false}
connections: [
  {id: c13, from: b1, to: c3, at: 75ms, for: 0, direction: bidirectional},
  {id: c14, from: c3, to: c2, at: 88ms, for: 0, direction: unidirectional}]
faults: [
  {at: 79ms, crash: c0, for: 26876ms}]
