version: 1
title: What each recovery scheme costs, and the outage that it leaves
citation: Signalling overhead, in the protocols of RFC 2961, RFC 3473, RFC 3630, RFC 4920 and RFC 5440

# The cuts are far enough apart for every connection to be protected again.
scenario:
  engine: virtual
  domains: [{name: nsf, network: nsfnet}]
  capacity: {channels: 40}
  recovery: {mcfp: 0.05}
  traffic: {erlangs: 80, holding: 10s}
  faults:
    - {at: 30s, cut: [San-Diego, Houston], for: 2s}
    - {at: 40s, cut: [Urbana-Champaign, Pittsburgh], for: 2s}
    - {at: 50s, cut: [Salt-Lake-City, Boulder], for: 2s}
  duration: 60s

experiments:
  - name: schemes
    title: Three cuts, under light and heavy load
    vary:
      - {name: load, key: traffic.erlangs, values: [50, 100, 200, 300]}
      - {name: scheme, key: recovery.scheme, values: [restore, dpp, spp, dir]}
    metrics:
      - restoration.outage_ms.p50
      - restoration.outage_ms.p99
      - restoration.reroutability
      - requests.blocking
      - setup_ms.p50
      - {path: overhead.per_accepted.bytes, label: Control traffic for each accepted connection}
      - protection.channels_in_use
    runs: 8
