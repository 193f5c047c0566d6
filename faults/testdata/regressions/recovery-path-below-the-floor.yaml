# A recovery Path that is late must not be turned away by the floor of forgotten tombstones.
version: 1
domains: [{name: d, channels: 4, network: {links: [[A, B]]}}]
duration: 15s
connections:
  - {id: c1, from: A, to: B, at: 0s}
  - {id: c2, from: A, to: B, at: 2.02s, for: 20ms}
  - {id: c3, from: A, to: B, at: 6.2s, for: 20ms}
faults:
  - {at: 2s, restart: A}
  - {at: 2s, drop: {from: A, to: B, type: rsvp.path, nth: 1}}
  - {at: 2.06s, drop: {from: A, to: B, type: rsvp.path, nth: 1}}
  - {at: 2.06s, drop: {from: A, to: B, type: rsvp.path, nth: 2}}
  - {at: 2.06s, drop: {from: A, to: B, type: rsvp.path, nth: 3}}
  - {at: 2.06s, drop: {from: A, to: B, type: rsvp.path, nth: 4}}
  - {at: 2.06s, drop: {from: A, to: B, type: rsvp.path, nth: 5}}
