# West and east are joined by way of north, and by a longer way through south.
version: 1
domains:
  - {name: west, network: {nodes: [W1, W2], links: [{between: [W1, W2], km: 100}]}}
  - {name: north, network: {nodes: [N1, N2], links: [{between: [N1, N2], km: 100}]}}
  - {name: south, network: {nodes: [S1, S2, S3], links: [{between: [S1, S2], km: 100}, {between: [S2, S3], km: 100}]}}
  - {name: east, network: {nodes: [E1, E2], links: [{between: [E1, E2], km: 100}]}}
borders:
  - {between: [W2, N1], km: 100}
  - {between: [N2, E1], km: 100}
  - {between: [W2, S1], km: 100}
  - {between: [S3, E1], km: 100}
capacity: {channels: 32}
routing: {interdomain: E2E}
recovery: {scheme: restore, max_backoff: 500ms}
control: {lsa: {min_interval: 100ms}}
traffic: {erlangs: 5, holding: 500ms}
connections:
  - {id: through, from: W1, to: E2, at: 0s}
  - {id: inside, from: N1, to: N2, at: 0s}
  - {id: apart, from: W1, to: S2, at: 0s}
duration: 5s
