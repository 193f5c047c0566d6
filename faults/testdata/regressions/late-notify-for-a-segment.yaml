# An entry border must not give a segment the name of an earlier one, or a late Notify fails it.
version: 1
domains:
  - {name: a, network: {links: [[H, G], [H, K], [K, G]]}}
  - {name: b, network: {links: [[E, T], [E, M], [M, T], [E, N], [N, O], [O, T]]}}
borders: [[a/G, b/E]]
duration: 20s
connections: [{id: c1, from: H, to: T, at: 0s}]
faults:
  - {at: 1s, drain: [E, T], for: 1.5s}
  - {at: 2s, cut: [M, T]}
  - {at: 2s, duplicate: {from: M, to: E, type: rsvp.notify}, delay: 12s}
  - {at: 4s, cut: [H, G]}
  - {at: 8s, drain: [E, T], for: 2s}
