# Four classes of traffic with different guarantees, side by side. Try one for all:
#   orchestrator run protected --set traffic.classes=null --set recovery.scheme=dpp
version: 1
description: NSFNET with dedicated, shared and differentiated protection, and a cut

domains:
  - {name: nsf, network: nsfnet}

capacity: {channels: 32}

# After a repair, connections go back to their first routes. Every three seconds
# the domain's PCE moves shared backups off the fullest links.
recovery:
  revert: true
  reallocate: {method: glb-scr, every: 3s}

traffic:
  erlangs: 80
  holding: 4s
  classes:
    - {name: gold, weight: 1, recovery: {scheme: dpp, disjoint: node}}
    - {name: silver, weight: 2, recovery: spp}
    # With 21 links, it may do without a backup for one of them.
    - {name: bronze, weight: 1, recovery: {scheme: dir, mcfp: 0.05}}
    - {name: best-effort, weight: 1, recovery: restore}

connections:
  - {id: c1, from: San-Diego, to: Atlanta, recovery: dpp}
  - {id: c2, from: San-Diego, to: Washington, recovery: spp, units: 3}

faults:
  - {at: 7s, cut: [San-Diego, Houston], for: 1s}

duration: 10s
expect: [schemes.dpp.lost == 0, schemes.spp.lost == 0]
