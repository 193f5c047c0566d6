# A shared backup is set up with no switching, so its activation may take longer than any set-up may.
version: 1
seed: 46799
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 0}, {between: [a1, a2], km: 2000}, {between: [a2, a0], km: 100}, {between: [a0, a1], km: 2000}, {between: [a1, a0], km: 100}, {between: [a2, a1], km: 2000}, {between: [a0, a1], km: 2000}]}}
borders: []
risk_groups: [{name: duct, links: [[a0, a2], [a2, a1]]}]
control: {in_fibre: true, crankback: 0, switching: 20ms, detection: 50ms, setup_timeout: 50ms, pcep: {timeout: 1s}, lsa: {min_interval: 0}, rsvp: {hello: 0}}
connections: [
  {id: c0, from: a1, to: a2, at: 3099ms, for: 0, direction: bidirectional, units: 3, recovery: {scheme: dpp, mcfp: 0, disjoint: link}},
  {id: c1, from: a1, to: a0, at: 4524ms, for: 0, direction: unidirectional, units: 1, recovery: {scheme: dir, mcfp: 0.4, disjoint: risk_group}},
  {id: c2, from: a1, to: a0, at: 3929ms, for: 0, direction: unidirectional, units: 1, recovery: {scheme: spp, mcfp: 0, disjoint: link}},
  {id: c3, from: a0, to: a1, at: 6407ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0, disjoint: link}, reroute_at: [1173ms, 918ms]},
  {id: c4, from: a2, to: a1, at: 285ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.4, disjoint: link}},
  {id: c5, from: a1, to: a0, at: 4537ms, for: 0, direction: unidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0, disjoint: link}},
  {id: c6, from: a0, to: a1, at: 14403ms, for: 58224ms, direction: unidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0, disjoint: risk_group}},
  {id: c7, from: a1, to: a0, at: 498ms, for: 4444ms, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0, disjoint: link}, reroute_at: [1457ms, 19007ms]},
  {id: c8, from: a0, to: a1, at: 16201ms, for: 105ms, direction: unidirectional, units: 3, recovery: {scheme: spp, mcfp: 0, disjoint: link}},
  {id: c9, from: a1, to: a0, at: 2445ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0.4, disjoint: node}, reroute_at: [13550ms, 9911ms]},
  {id: c10, from: a0, to: a2, at: 3575ms, for: 0, direction: unidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.2, disjoint: link}},
  {id: c11, from: a0, to: a1, at: 6140ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0, disjoint: risk_group}},
  {id: c12, from: a1, to: a2, at: 10113ms, for: 0, direction: unidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0.2, disjoint: risk_group}},
  {id: c13, from: a0, to: a1, at: 1966ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0, disjoint: link}, reroute_at: [11238ms, 13766ms]},
  {id: c14, from: a2, to: a1, at: 4791ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.4, disjoint: node}, reroute_at: [65ms, 7223ms]},
  {id: c15, from: a0, to: a2, at: 427ms, for: 0, direction: unidirectional, units: 3, recovery: {scheme: dpp, mcfp: 0.4, disjoint: link}, reroute_at: [1758ms, 9242ms]},
  {id: c16, from: a2, to: a1, at: 3472ms, for: 0, direction: unidirectional, units: 3, recovery: {scheme: restore, mcfp: 0.2, disjoint: risk_group}, reroute_at: [5057ms, 5152ms]},
  {id: c17, from: a0, to: a2, at: 569ms, for: 2594ms, direction: unidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.4, disjoint: link}, reroute_at: [15849ms, 18132ms]}]
faults: [
  {at: 869ms, cut: [a2, a0], for: 57899ms}]
