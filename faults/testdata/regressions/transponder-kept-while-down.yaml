# A head end keeps the transponder of a connection that is down, so another cannot end there.
version: 1
seed: 2763
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 100}, {between: [a1, a0], km: 700}, {between: [a0, a1], km: 100}, {between: [a1, a0], km: 700}]}}
borders: []
layer: translucent
control: {in_fibre: false, crankback: 3, processing: 0, switching: 0, detection: 0, lsa: {}, rsvp: {hello: 0}}
optics: {reach_km: 750, transponders: 2, regenerators: 2, pairing: true}
connections: [
  {id: c2, from: a0, to: a1, at: 0ms, for: 0, direction: bidirectional},
  {id: c14, from: a1, to: a0, at: 24ms, for: 0, direction: bidirectional, reroute_at: [86ms, 67ms]},
  {id: c18, from: a1, to: a0, at: 9ms, for: 0, direction: bidirectional, reroute_at: [6ms, 41ms]}]
faults: [
  {at: 17ms, cut: [a1, a0], for: 5ms}]
