# Even without acknowledgements, packets that keep their order must be safe. A's tear of c1 is on its way when A chooses c2's label.
version: 1
domains: [{name: d, network: {links: [{between: [A, B], km: 2000}, {between: [A, C], km: 2000}]}}]
control: {rsvp: {acks: false}}
connections:
  - {id: c1, from: A, to: B, at: 0s, for: 1ms}
  - {id: c2, from: B, to: C, at: 0s, direction: unidirectional}
