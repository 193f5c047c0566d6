# Two LSPs that keep apart were recovered on one channel, and tearing down one freed it.
version: 1
seed: 2739
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 0}, {between: [a1, a2], km: 100}, {between: [a2, a3], km: 700}, {between: [a3, a0], km: 2000}, {between: [a0, a2], km: 0}, {between: [a1, a3], km: 2000}, {between: [a2, a3], km: 2000}, {between: [a3, a2], km: 0}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 100}, {between: [b1, b2], km: 0}, {between: [b2, b3], km: 700}, {between: [b3, b0], km: 100}, {between: [b0, b2], km: 0}, {between: [b1, b0], km: 2000}, {between: [b2, b0], km: 0}]}}
borders: [{between: [a0, b3], km: 100}, {between: [b3, a3], km: 100}]
layer: translucent

connections: [
  {id: c5, from: b3, to: b2, at: 20ms, for: 0, direction: bidirectional}]
faults: [
  {at: 318ms, crash: b0, for: 4ms},
  {at: 377ms, crash: [a0, a1, a2, b2, b3], for: 396ms},
  {at: 290ms, crash: b2, for: 123ms}]
