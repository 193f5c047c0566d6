# Control packets go by the fibres, so the node that loses the light cannot tell the head end.
version: 1
domains:
  - {name: west, network: {links: [{between: [H, N], km: 50}, {between: [N, NE], km: 50}, {between: [H, M], km: 300}, {between: [M, S], km: 50}]}}
  - {name: east, network: {links: [{between: [T, U], km: 50}]}}
borders: [{between: [NE, T], km: 50}, {between: [S, U], km: 50}]
routing: {interdomain: E2E}
control: {in_fibre: true}
connections:
  - {from: H, to: T, direction: unidirectional, recovery: dpp}
faults: [{at: 2s, cut: [N, NE]}]
duration: 20s
