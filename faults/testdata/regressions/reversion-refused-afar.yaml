# A reversion that another domain refuses must back off, or the databases never come to rest.
version: 1
domains:
  - {name: west, network: {links: [[A, B], [A, C], [C, D]]}}
  - {name: east, network: {links: [[X, Z], [Y, Z]]}}
borders: [[B, X], [D, Y]]
recovery: {revert: true, wait_to_restore: 20ms}
connections: [{id: c1, from: A, to: Z, at: 0s}]
faults: [{at: 1s, cut: [X, Z]}]
