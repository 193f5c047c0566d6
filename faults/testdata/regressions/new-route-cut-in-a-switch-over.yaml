# The route that a connection is reverting to is cut during the switch-over. The tear that follows may cost light too.
version: 1
seed: 107748
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 700}, {between: [a1, a2], km: 100}, {between: [a2, a3], km: 700}, {between: [a3, a4], km: 100}, {between: [a4, a5], km: 100}, {between: [a5, a0], km: 700}, {between: [a0, a2], km: 0}, {between: [a1, a0], km: 0}, {between: [a2, a4], km: 700}]}}
  - {name: b, network: {links: [{between: [b0, b1], km: 0}, {between: [b1, b2], km: 700}, {between: [b2, b3], km: 100}, {between: [b3, b0], km: 2000}, {between: [b0, b1], km: 100}, {between: [b1, b3], km: 100}, {between: [b2, b0], km: 0}, {between: [b3, b2], km: 100}]}}
  - {name: c, network: {links: [{between: [c0, c1], km: 100}, {between: [c1, c2], km: 100}, {between: [c2, c3], km: 0}, {between: [c3, c4], km: 0}, {between: [c4, c0], km: 0}, {between: [c0, c1], km: 700}, {between: [c1, c3], km: 2000}, {between: [c2, c3], km: 2000}]}}
  - {name: d, network: {links: [{between: [d0, d1], km: 2000}, {between: [d1, d2], km: 2000}, {between: [d2, d0], km: 0}, {between: [d0, d2], km: 2000}]}}
borders: [{between: [a2, b0], km: 100}, {between: [b3, c2], km: 2000}, {between: [c2, d1], km: 100}, {between: [d2, a1], km: 0}, {between: [a2, c2], km: 0}, {between: [b0, d2], km: 700}]
risk_groups: [{name: duct, links: [[a3, a4], [b0, d2]]}]
routing: {interdomain: E2E, slack: 0, policy: car, wavelength: least-used}
recovery: {revert: true, wait_to_restore: 20ms, reallocate: {method: glb-scr, every: 300ms}}
control: {in_fibre: false, crankback: 0, processing: 5ms, switching: 2ms, setup_timeout: 50ms, pcep: {timeout: 20ms}, lsa: {threshold: 0.3}, rsvp: {hello: 0}}
traffic: {erlangs: 10, holding: 5000ms, requests: 14, direction: unidirectional, matrix: bimodal}
connections: [
  {id: c0, from: c2, to: b1, at: 1326ms, for: 41ms, direction: bidirectional, units: 3, recovery: {scheme: dpp, mcfp: 0.2, disjoint: risk_group}},
  {id: c1, from: c0, to: a4, at: 1815ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.4, disjoint: risk_group}},
  {id: c2, from: b3, to: a5, at: 6183ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0.2, disjoint: risk_group}},
  {id: c3, from: c3, to: c1, at: 5353ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dir, mcfp: 0.4, disjoint: link}},
  {id: c4, from: d2, to: a0, at: 193ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0, disjoint: link}},
  {id: c5, from: a4, to: c1, at: 2849ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: dpp, mcfp: 0, disjoint: link}},
  {id: c6, from: a4, to: d1, at: 19116ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0, disjoint: link}},
  {id: c7, from: a1, to: d1, at: 1636ms, for: 0, direction: bidirectional, units: 3, recovery: {scheme: spp, mcfp: 0, disjoint: node}},
  {id: c8, from: a1, to: c1, at: 817ms, for: 2ms, direction: bidirectional, units: 1, recovery: {scheme: restore, mcfp: 0, disjoint: link}},
  {id: c9, from: a5, to: c3, at: 16154ms, for: 3544ms, direction: bidirectional, units: 3, recovery: {scheme: dpp, mcfp: 0, disjoint: node}},
  {id: c10, from: b1, to: a1, at: 2693ms, for: 0, direction: bidirectional, units: 3, recovery: {scheme: dpp, mcfp: 0.2, disjoint: node}},
  {id: c11, from: c0, to: a4, at: 5786ms, for: 0, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.4, disjoint: node}},
  {id: c12, from: c4, to: a1, at: 2831ms, for: 4ms, direction: bidirectional, units: 1, recovery: {scheme: spp, mcfp: 0.2, disjoint: link}},
  {id: c13, from: c3, to: a5, at: 93ms, for: 6779ms, direction: bidirectional, units: 1, recovery: {scheme: restore, mcfp: 0.4, disjoint: risk_group}}]
faults: [
  {at: 9406ms, flap: [a2, a0], every: 200ms, for: 600ms}]
