# Both ends claim a channel and give the claim up; neither may then accept the other's.
version: 1
seed: 98
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 2000}, {between: [a1, a0], km: 2000}, {between: [a0, a1], km: 2000}]}}
borders: []
control: {in_fibre: false, crankback: 3, processing: 2ms, lsa: {threshold: 0.3}, rsvp: {message_ids: false}}
connections: [
  {id: c0, from: a0, to: a1, at: 40ms, for: 8087ms, direction: bidirectional},
  {id: c2, from: a1, to: a0, at: 206ms, for: 0, direction: bidirectional}]
faults: [
  {at: 1438ms, cut: [a1, a0], for: 4ms}]
