# A unidirectional backup that wins a contention and is then released may still be cross-connected at the neighbour.
version: 1
domains: [{name: n, channels: 1, network: {links: [[L, H], [a, b], [a, H], [L, b], [c, d], [c, L], [H, d]]}}]
duration: 8s
recovery: {scheme: spp}
control: {rsvp: {retransmission: false}}
connections:
  - {id: z, from: a, to: b, at: 1.5s, for: 1.7s, direction: unidirectional}
  - {id: y, from: c, to: d, at: 0s}
faults:
  - {at: 3s, cut: [c, d]}
  - {at: 3.05s, cut: [a, b]}
  - {at: 3s, hold: {from: L, to: H, type: rsvp.path}, delay: 400ms}
  - {at: 3s, hold: {from: L, to: H, type: rsvp.resv}, delay: 1s}
  - {at: 3s, hold: {from: H, to: L, type: rsvp.pathtear}, delay: 1s}
