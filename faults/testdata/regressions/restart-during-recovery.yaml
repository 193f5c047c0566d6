# A node that is still recovering must help a neighbour that restarts after it.
version: 1
seed: 4945
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 2000}, {between: [a1, a0], km: 0}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 700}, {between: [b1, b2], km: 0}, {between: [b2, b3], km: 700}, {between: [b3, b4], km: 100}, {between: [b4, b0], km: 0}, {between: [b0, b1], km: 700}, {between: [b1, b0], km: 100}]}}
borders: [{between: [a0, b1], km: 100}, {between: [b4, a0], km: 2000}]

connections: [
  {id: c6, from: a0, to: b3, at: 17ms, for: 0, direction: unidirectional}]
faults: [
  {at: 1803ms, crash: b1, for: 42ms},
  {at: 2415ms, crash: [a0, a1, b2], for: 4ms},
  {at: 355ms, flap: [b4, a0], every: 60ms, for: 600ms}]
