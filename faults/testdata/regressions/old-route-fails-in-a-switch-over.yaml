# A head end must not throw away the route that it is switching over to, because the old one has failed.
version: 1
seed: 2045
engine: virtual
duration: 0s
domains:
  - {name: "nsf", network: "nsfnet"}
  - {name: "arpa", network: "arpanet"}
borders:
  - {between: ["nsf/Palo-Alto", "arpa/San Francisco"], km: 66.428}
  - {between: ["nsf/Princeton", "arpa/Washington"], km: 269.915}
  - {between: ["nsf/Houston", "arpa/Houston"], km: 37.584}
layer: opaque
capacity: {channels: 48, border_channels: 48}
routing: {policy: aspf, wavelength: first-fit, interdomain: nE2E, slack: 1}
recovery:
  scheme: restore
  disjoint: link
  mcfp: 0.03
  backoff: 100ms
  max_backoff: 2s
  revert: false
  wait_to_restore: 1s
  backup: cheapest
  candidates: 50
  anneal: true
  reallocate: {method: none, every: 0s, load: 0, links: 1, on_block: true, rest: 1s}
rerouting:
  every: 1s
  after_repair: false
  congestion: {load: 0.8, every: 200ms}
  on_block: l-mbbr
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
traffic: {erlangs: 280, holding: 2s, requests: 200, warmup: 0, direction: bidirectional}
connections:
  - {id: "c1", from: "nsf/Seattle", to: "arpa/Atlanta", at: 0s, for: 0s, direction: bidirectional}
  - {id: "c2", from: "nsf/San-Diego", to: "nsf/Atlanta", at: 0s, for: 0s, direction: bidirectional}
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
    restart_time: 10s
    recovery_time: 20s
  pcep: {timeout: 1s, keepalive: 5s}
risk_groups: []
faults:
  - {at: 4s, drain_node: "arpa/Houston", for: 36ms}
  - {at: 4.2s, power_off: "nsf/San-Diego", for: 1ms}
random_faults: []
chaos: {faults: 10, shortest: 1ms, longest: 20s, unrepaired: 0.1}
expect: []
