# A RecoveryPath must be relayed only along its own LSP's cross-connect, not that of another on the same output.
version: 1
domains:
  - {name: west, network: {links: [{between: [A, B], km: 100}, {between: [B, C], km: 100}, {between: [A, C], km: 100}]}}
  - {name: east, network: {links: [{between: [X, Z], km: 100}]}}
borders: [{between: [C, X], km: 100}]
capacity: {channels: 1}
connections: [{from: A, to: X, reroute_at: 500ms}]
faults: [{at: 509.25ms, restart: A}, {at: 509.85ms, restart: C}]
