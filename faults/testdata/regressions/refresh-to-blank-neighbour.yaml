# A neighbour that restarted unnoticed must not answer a refresh with another channel.
version: 1
seed: 503
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 700}, {between: [a1, a0], km: 100}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 700}, {between: [b1, b2], km: 700}, {between: [b2, b3], km: 700}, {between: [b3, b4], km: 100}, {between: [b4, b0], km: 700}]}}
borders: [{between: [a0, b2], km: 0}, {between: [b3, a1], km: 700}]
control: {in_fibre: true, crankback: 3, switching: 2ms, lsa: {min_interval: 0}, rsvp: {hello: 0}}
connections: [
  {id: c7, from: b4, to: a0, at: 25ms, for: 0, direction: unidirectional},
  {id: c17, from: b0, to: b1, at: 27ms, for: 0, direction: unidirectional}]
faults: [
  {at: 2ms, flap: [b1, b0], every: 60ms, for: 600ms},
  {at: 338ms, crash: [a0, a1, b0, b1, b2, b3], for: 0}]
