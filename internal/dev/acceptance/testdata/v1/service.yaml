version: 1
name: "service"
seed: 1
engine: ideal
duration: 0s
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
borders: []
layer: translucent
optics:
  reach_km: 650
  transponders: {default: 0, at: {"de/A": 2, "de/B": 3, "de/D": 3}}
  regenerators: {default: 0, at: {"de/A": 1, "de/C": 1}}
  pairing: true
  cost: {transponder: 100, regenerator: 150, km: 0.0435}
  trial: {mode: bound, load: 0.7, requests: 20000}
capacity: {channels: 40, border_channels: 40}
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
connections: []
service:
  ports: {"de/A": 1, "de/B": 2, "de/D": 2}
  nonvolatile: true
  method: rebuild
  effort: 1
  plan:
    version: 1
    ports: {"de/A": 1, "de/B": 2, "de/D": 2}
    nonvolatile: true
    regenerators: {"de/A": 1, "de/C": 1}
    routes:
      - segments:
          - {via: ["de/B", "de/C"], wavelength: 0}
          - {via: ["de/C", "de/D"], wavelength: 0}
      - segments:
          - {via: ["de/B", "de/A"], wavelength: 0}
          - {via: ["de/A", "de/D"], wavelength: 0}
      - segments:
          - {via: ["de/A", "de/D"], wavelength: 0}
      - segments:
          - {via: ["de/A", "de/B"], wavelength: 0}
  changes: 10
  every: 1s
  mode: individual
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
faults: []
random_faults: []
chaos: {faults: 10, shortest: 1ms, longest: 20s, unrepaired: 0.1}
expect: []
