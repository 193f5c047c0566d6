# An entry border that has restarted must not take a refresh for a new LSP, and route it onto the backup's links.
version: 1
seed: 4
domains:
  - {name: core, network: {links: [[P, Q], [Q, R], [R, T], [P, U], [U, T], [U, T], [U, T]]}}
  - {name: edge, network: {links: [[H, I]]}}
borders: [[H, P], [H, R]]
control: {rsvp: {hello: 0}}
connections: [{from: H, to: T, recovery: dpp}]
faults:
  - {at: 1s, cut: [H, R], for: 500ms}
  - {at: 5s, crash: P, for: 1s}
duration: 1m
