# To revert onto a fibre that has just been cut, unnoticed, costs light but breaks no invariant.
version: 1
seed: 1828
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 700}, {between: [a1, a2], km: 2000}, {between: [a2, a3], km: 0}, {between: [a3, a0], km: 100}, {between: [a0, a1], km: 100}, {between: [a1, a3], km: 100}]}}
borders: []
recovery: {revert: true, wait_to_restore: 20ms}
control: {in_fibre: false, crankback: 3, switching: 20ms, detection: 50ms, lsa: {}, rsvp: {transmissions: 3, retransmit_after: 500ms}}
connections: [
  {id: c11, from: a0, to: a1, at: 427ms, for: 0, direction: bidirectional}]
faults: [
  {at: 1570ms, flap: [a0, a1], every: 200ms, for: 600ms}]
