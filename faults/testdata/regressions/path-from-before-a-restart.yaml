# A Path that outlasts the restart of its sender must not take a channel that the sender has since given to another.
version: 1
seed: 242
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 2000}, {between: [a1, a2], km: 700}, {between: [a2, a0], km: 2000}, {between: [a0, a2], km: 100}]}}
borders: []

connections: [
  {id: c0, from: a1, to: a2, at: 7ms, for: 52525ms, direction: bidirectional, units: 3, recovery: {scheme: dpp, mcfp: 0, disjoint: link}, reroute_at: [97ms, 0ms]},
  {id: c1, from: a0, to: a1, at: 41ms, for: 0, direction: unidirectional, units: 1, recovery: {scheme: restore, mcfp: 0, disjoint: node}},
  {id: c2, from: a1, to: a0, at: 20ms, for: 6597ms, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.2, disjoint: link}, reroute_at: [42ms, 48ms]},
  {id: c3, from: a1, to: a0, at: 6ms, for: 0, direction: unidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0, disjoint: link}},
  {id: c4, from: a2, to: a0, at: 13ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.4, disjoint: link}},
  {id: c5, from: a1, to: a2, at: 11ms, for: 0, direction: unidirectional, units: 1, recovery: {scheme: restore, mcfp: 0.2, disjoint: link}, reroute_at: [27ms, 79ms]},
  {id: c6, from: a0, to: a1, at: 63ms, for: 1ms, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.2, disjoint: link}},
  {id: c7, from: a2, to: a1, at: 34ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0.2, disjoint: link}},
  {id: c8, from: a2, to: a0, at: 16ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0.2, disjoint: link}},
  {id: c9, from: a0, to: a1, at: 3ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: restore, mcfp: 0, disjoint: link}},
  {id: c10, from: a2, to: a0, at: 82ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0.4, disjoint: node}},
  {id: c11, from: a2, to: a1, at: 30ms, for: 2213ms, direction: unidirectional, units: 3, recovery: {scheme: restore, mcfp: 0.2, disjoint: link}},
  {id: c12, from: a0, to: a2, at: 36ms, for: 44712ms, direction: unidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0.2, disjoint: node}, reroute_at: [90ms, 11ms]},
  {id: c13, from: a2, to: a1, at: 6ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dir, mcfp: 0.4, disjoint: link}},
  {id: c14, from: a0, to: a2, at: 78ms, for: 0, direction: unidirectional, units: 1, recovery: {scheme: spp, mcfp: 0, disjoint: link}, reroute_at: [50ms, 19ms]},
  {id: c15, from: a1, to: a0, at: 39ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0.4, disjoint: link}},
  {id: c16, from: a1, to: a2, at: 8ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.4, disjoint: node}, reroute_at: [52ms, 28ms]},
  {id: c17, from: a0, to: a1, at: 15ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.2, disjoint: node}},
  {id: c18, from: a1, to: a0, at: 79ms, for: 0, direction: unidirectional, units: 3, recovery: {scheme: dir, mcfp: 0.2, disjoint: link}},
  {id: c19, from: a1, to: a0, at: 28ms, for: 42ms, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0.4, disjoint: node}},
  {id: c20, from: a2, to: a1, at: 38ms, for: 2ms, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0.4, disjoint: link}},
  {id: c21, from: a0, to: a2, at: 20ms, for: 0, direction: unidirectional, units: 1, recovery: {scheme: dir, mcfp: 0.4, disjoint: link}, reroute_at: [83ms, 14ms]},
  {id: c22, from: a2, to: a0, at: 7ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: restore, mcfp: 0.4, disjoint: risk_group}},
  {id: c23, from: a0, to: a1, at: 5ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0, disjoint: link}},
  {id: c24, from: a2, to: a0, at: 22ms, for: 2189ms, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0, disjoint: link}}]
faults: [
  {at: 14ms, messages: {loss: 0, duplicate: 0.5, reorder: 0.5, delay: 0, jitter: 500ms}, for: 764ms},
  {at: 38ms, crash: [a1, a2], for: 391ms},
  {at: 51ms, cut: [a2, a0], one_way: true, for: 33ms}]
