# A node that restarts between a switch-over and the old LSP's tear-down must not go back to the old one.
version: 1
seed: 3600
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 0}, {between: [a1, a2], km: 2000}, {between: [a2, a3], km: 0}, {between: [a3, a4], km: 2000}, {between: [a4, a5], km: 700}, {between: [a5, a0], km: 100}, {between: [a0, a3], km: 100}, {between: [a1, a4], km: 700}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 100}, {between: [b1, b2], km: 100}, {between: [b2, b3], km: 700}, {between: [b3, b0], km: 100}, {between: [b0, b3], km: 700}]}}
borders: [{between: [a4, b0], km: 700}, {between: [b3, a4], km: 700}, {between: [a2, b3], km: 100}]
risk_groups: [{name: duct, links: [[b0, b3], [b2, b3]]}]
layer: transparent
capacity: {channels: 70}
routing: {interdomain: nE2E, slack: 0}
recovery: {revert: true, wait_to_restore: 20ms, backup: shortest}
control: {in_fibre: true, crankback: 3, switching: 2ms, lsa: {min_interval: 0}, rsvp: {summary_refresh: false}}
rerouting: {every: 0, after_repair: false, congestion: {load: 0, every: 50ms}, on_block: none, reoptimise: {when: departed, every: 2, what: all, migration: mfvs}}
connections: [
  {id: c0, from: a1, to: a4, at: 156ms, for: 1344ms, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0.4, disjoint: link}, reroute_at: [229ms, 466ms]},
  {id: c1, from: b0, to: a0, at: 87ms, for: 129ms, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.4, disjoint: link}},
  {id: c2, from: a5, to: a1, at: 20ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0, disjoint: link}, reroute_at: [174ms, 36ms]},
  {id: c3, from: a5, to: b0, at: 23ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.4, disjoint: link}, reroute_at: [10ms, 276ms]},
  {id: c4, from: b2, to: a2, at: 197ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dir, mcfp: 0.2, disjoint: link}},
  {id: c5, from: b2, to: a5, at: 443ms, for: 34707ms, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.2, disjoint: link}},
  {id: c6, from: b0, to: a5, at: 212ms, for: 0, direction: bidirectional, units: 3, recovery: {scheme: spp, mcfp: 0, disjoint: risk_group}, reroute_at: [185ms, 142ms]},
  {id: c7, from: a2, to: b3, at: 161ms, for: 0, direction: bidirectional, units: 3, recovery: {scheme: spp, mcfp: 0.2, disjoint: node}},
  {id: c8, from: b1, to: a3, at: 156ms, for: 0, direction: bidirectional, units: 3, recovery: {scheme: dir, mcfp: 0.4, disjoint: link}, reroute_at: [245ms, 116ms]},
  {id: c9, from: a3, to: a4, at: 164ms, for: 1ms, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.2, disjoint: link}},
  {id: c10, from: b3, to: b2, at: 107ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: restore, mcfp: 0.2, disjoint: link}, reroute_at: [419ms, 284ms]},
  {id: c11, from: a2, to: a0, at: 54ms, for: 0, direction: bidirectional, units: 3, recovery: {scheme: spp, mcfp: 0.2, disjoint: risk_group}}]
faults: [
  {at: 487ms, crash: [a0, a3, a4], for: 2ms},
  {at: 122ms, crash: b0, for: 24ms},
  {at: 231ms, messages: {loss: 0, duplicate: 0.5, reorder: 0, delay: 0, jitter: 5ms}, for: 0},
  {at: 17ms, drain: [a4, a3], for: 0},
  {at: 314ms, drain: [b1, b0], for: 3824ms}]
