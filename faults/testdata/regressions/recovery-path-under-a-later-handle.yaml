# A second Path with a recovery label, under a later handle, is of the same LSP and must not replace it.
version: 1
seed: 103689
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 0}, {between: [a1, a2], km: 100}, {between: [a2, a3], km: 700}, {between: [a3, a4], km: 0}, {between: [a4, a0], km: 2000}, {between: [a0, a4], km: 100}, {between: [a1, a0], km: 0}, {between: [a2, a4], km: 0}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 0}, {between: [b1, b2], km: 700}, {between: [b2, b3], km: 100}, {between: [b3, b4], km: 0}, {between: [b4, b5], km: 700}, {between: [b5, b0], km: 100}]}}
borders: [{between: [a2, b1], km: 100}, {between: [b2, a2], km: 0}, {between: [a1, b5], km: 100}]
risk_groups: [{name: duct, links: [[b3, b2], [b5, a1]]}]

connections: [
  {id: c2, from: b0, to: b2, at: 103ms, for: 0, direction: unidirectional, reroute_at: [88ms, 178ms]}]
faults: [
  {at: 439ms, crash: [a0, a1, a2, a3, a4, b0, b1, b2, b3, b5], for: 40ms},
  {at: 367ms, messages: {loss: 0.1, duplicate: 0.01, reorder: 0.5, delay: 0, jitter: 500ms}, for: 427ms},
  {at: 421ms, drain_node: b0, for: 0}]
