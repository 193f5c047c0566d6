version: 1
title: The crankback limit, against blocking and set-up time
citation: Signalling overhead, in the protocols of RFC 2961, RFC 3473, RFC 3630, RFC 4920 and RFC 5440

scenario:
  engine: virtual
  domains: [{name: nsf, network: nsfnet}]
  capacity: {channels: 20}
  traffic: {erlangs: 105, holding: 10s, warmup: 500, requests: 2500}

experiments:
  - name: limit
    title: Further attempts after a refusal, on databases that are more or less stale
    set: {layer: transparent}
    vary:
      - {name: limit, key: control.crankback, values: [0, 1, 2, 3, 6]}
      - {name: interval, label: Advertised at most every, key: control.lsa.min_interval, values: [200ms, 1s, 5s]}
    metrics:
      - requests.blocking
      - setup_ms.p99
      - {path: overhead.by_cause.crankback.bytes, label: Crankback traffic}
    runs: 5
    quick: {traffic.requests: 500}

  - name: overload
    title: The same on the opaque layer, with more traffic than it can carry
    set: {traffic.erlangs: 150}
    vary:
      - {name: limit, key: control.crankback, values: [0, 1, 3]}
      - {name: interval, label: Advertised at most every, key: control.lsa.min_interval, values: [1s, 30s]}
    metrics: [requests.blocking]
    runs: 5
    quick: {traffic.requests: 500}
