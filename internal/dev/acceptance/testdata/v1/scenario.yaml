version: 1
name: "stored"
seed: 1
engine: virtual
duration: 2s
domains:
  - name: "de"
    network:
      version: 1
      name: ring
      nodes:
        - {name: A, lat: 52.5, lon: 13.4}
        - {name: B, lat: 48.1, lon: 11.6}
        - {name: C, lat: 50.1, lon: 8.7}
        - {name: D, lat: 53.6, lon: 10}
      links:
        - {between: [A, B], km: 600, channels: 8}
        - {between: [B, C], km: 306.603}
        - {between: [C, D], km: 399.276}
        - {between: [D, A], km: 258.047}
        - {between: [A, C], km: 421.742}
  - {name: "far", network: {ring: 4, km: 100}}
borders:
  - {between: ["de/A", "far/n1"], km: 100}
  - {between: ["de/C", "far/n3"], km: 300, channels: 6}
layer: transparent
capacity: {channels: 8, border_channels: 8}
routing: {policy: car-m, wavelength: first-fit, interdomain: E2E, slack: 1}
recovery:
  scheme: restore
  disjoint: link
  mcfp: 0.03
  backoff: 100ms
  max_backoff: 2s
  revert: true
  wait_to_restore: 200ms
  backup: cheapest
  candidates: 50
  anneal: true
  reallocate: {method: none, every: 0s, load: 0, links: 1, on_block: true, rest: 1s}
rerouting:
  every: 1s
  after_repair: false
  congestion: {load: 0, every: 200ms}
  on_block: g-mbbr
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
  erlangs: 6
  matrix: uniform
  matrix_seed: 1
  holding: 500ms
  requests: 0
  warmup: 0
  direction: bidirectional
  classes:
    - {name: "gold", weight: 1, recovery: {scheme: spp}}
    - {name: "rest", weight: 3}
connections:
  - {id: "c1", from: "de/B", to: "far/n2", at: 0s, for: 0s, direction: bidirectional, recovery: {scheme: dpp}}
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
risk_groups:
  - name: "duct"
    links:
      - {between: ["de/A", "de/B"]}
      - {between: ["de/A", "de/C"]}
faults:
  - {at: 1s, cut: ["de/A", "de/B"], for: 300ms}
  - {at: 1.5s, crash: "de/D", for: 100ms}
  - {at: 1.7s, messages: {loss: 0.05, jitter: 20ms}, for: 100ms}
random_faults:
  - {kind: cut, count: 1, mttr: 100ms}
chaos: {faults: 10, shortest: 1ms, longest: 20s, unrepaired: 0.1}
expect:
  - "requests.accepted > 0"
