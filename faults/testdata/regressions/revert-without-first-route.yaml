# A head end that restarts cold has forgotten its first route, and must not try to revert to it.
version: 1
domains:
  - {name: a, network: {links: [[a0, a1], [a1, a2], [a2, a0]]}}
recovery: {revert: true, wait_to_restore: 20ms}
connections: [{id: c1, from: a2, to: a1, at: 328ms}]
faults: [{at: 1978ms, crash: a2, for: 14293ms}]
