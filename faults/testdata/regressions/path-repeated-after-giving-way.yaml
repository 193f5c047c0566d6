# A node that has given a channel up to its neighbour must not go on claiming it.
version: 1
name: "protected"
description: "A failure found by chaos: double_booked at 11.472 s: channel 23 from nsf/Urbana-Champaign to nsf/Pittsburgh serves both request 112 and request 25"
seed: 858
engine: virtual
duration: 0s
domains:
  - {name: "nsf", network: "nsfnet"}
borders: []
layer: opaque
capacity: {channels: 32, border_channels: 32}
routing: {policy: aspf, wavelength: first-fit, interdomain: nE2E, slack: 1}
recovery:
  scheme: restore
  disjoint: link
  mcfp: 0.03
  backoff: 100ms
  max_backoff: 2s
  revert: true
  wait_to_restore: 1s
  backup: cheapest
  candidates: 50
  anneal: true
  reallocate: {method: glb-scr, every: 3s, load: 0, links: 1, on_block: false, rest: 1s}
rerouting:
  every: 0s
  after_repair: false
  congestion: {load: 0, every: 200ms}
  on_block: none
  hop_slug: 4
  routes: 1
  budget: 10000
  reoptimise:
    when: none
    every: 100
    what: congested-links
    share: 0.25
    patience: 500
    migration: mfvs
    hitless: false
    budget: 100000
    switch_time: 50ms
traffic:
  erlangs: 80
  holding: 4s
  requests: 200
  warmup: 0
  direction: bidirectional
  classes:
    - {name: "gold", weight: 1, recovery: {scheme: dpp, disjoint: node}}
    - {name: "silver", weight: 2, recovery: {scheme: spp}}
    - {name: "bronze", weight: 1, recovery: {scheme: dir, mcfp: 0.05}}
    - {name: "best-effort", weight: 1}
connections:
  - id: "c1"
    from: "nsf/San-Diego"
    to: "nsf/Atlanta"
    at: 0s
    for: 0s
    direction: bidirectional
    recovery: {scheme: dpp}
  - id: "c2"
    from: "nsf/San-Diego"
    to: "nsf/Washington"
    at: 0s
    for: 0s
    direction: bidirectional
    recovery: {scheme: spp}
    units: 3
control:
  delay_per_km: 5us
  processing: 50us
  switching: 2ms
  detection: 10ms
  crankback: 3
  setup_timeout: 2s
  in_fibre: false
  lsa: {threshold: 0, min_interval: 1s, hello: 10s, dead: 40s, retransmit: 5s, ack_delay: 1s}
  rsvp:
    refresh: 30s
    message_ids: true
    acks: true
    retransmission: true
    summary_refresh: true
    bundling: false
    retransmit_after: 100ms
    transmissions: 8
    bundle_delay: 1ms
    graceful_release: false
    hello: 1s
    restart_time: 4s
    recovery_time: 8s
  pcep: {timeout: 1s, keepalive: 5s}
risk_groups: []
faults:
  - {at: 3s, partition: ["nsf/Palo-Alto", "nsf/San-Diego", "nsf/Urbana-Champaign", "nsf/Seattle"], one_way: true, for: 4s}
  - {at: 5s, cut: ["nsf/Palo-Alto", "nsf/Salt-Lake-City"], for: 1s}
  - {at: 6.181s, partition: ["nsf/Boulder", "nsf/Urbana-Champaign", "nsf/Lincoln", "nsf/Houston"], for: 5.14s}
random_faults: []
chaos: {faults: 10, shortest: 1ms, longest: 8s, unrepaired: 0.1}
expect: []
