version: 1
title: How often to advertise, against blocking and bytes
citation: Signalling overhead, in the protocols of RFC 2961, RFC 3473, RFC 3630, RFC 4920 and RFC 5440

# On the transparent layer a head end must know which wavelengths are free, and not just that some are.
scenario:
  engine: virtual
  layer: transparent
  domains: [{name: nsf, network: nsfnet}]
  capacity: {channels: 20}
  traffic: {erlangs: 105, holding: 10s, warmup: 500, requests: 2500}

experiments:
  - name: threshold
    title: A link is advertised when this share of its channels has changed
    set: {control.lsa.min_interval: 0}
    vary:
      - {name: threshold, key: control.lsa.threshold, values: [0, 0.1, 0.2, 0.3, 0.4]}
      - &engines
        name: engine
        label: Head ends
        cases:
          one try: {control.crankback: 0}
          three crankbacks: {}
          ideal: {engine: ideal}
    metrics: &metrics
      - requests.blocking
      - {path: overhead.by_cause.flooding.bytes, label: Flooding}
    runs: 5
    quick: &quick {traffic.requests: 500}

  - name: interval
    title: Every change is advertised, but not sooner than this after the last
    vary:
      - {name: interval, key: control.lsa.min_interval, values: [0s, 500ms, 1s, 2s, 5s]}
      - *engines
    metrics: *metrics
    runs: 5
    quick: *quick
