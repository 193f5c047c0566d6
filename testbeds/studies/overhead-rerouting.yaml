version: 1
title: What each kind of rerouting spends for a request that it saves
citation: Signalling overhead, in the protocols of RFC 2961, RFC 3473, RFC 3630, RFC 5440, RFC 5710 and RFC 8231

# There is no warm-up, so that bytes and requests are counted over the same time.
scenario:
  engine: virtual
  domains: [{name: nsf, network: nsfnet}]
  layer: transparent
  capacity: {channels: 10}
  control: {lsa: {min_interval: 0}, rsvp: {hello: 0}}
  traffic: {erlangs: 55, holding: 60s, requests: 2500}

experiments:
  - name: transparent
    title: NSFNET with ten wavelengths, under 55 Erlangs
    vary:
      - name: scheme
        label: Rerouting
        cases:
          none: {}
          timer: {rerouting.every: 10s}
          g-mbbr: {rerouting.on_block: g-mbbr}
          reoptimise: {rerouting.reoptimise: {when: entered, every: 20}}
          hitless: {rerouting.reoptimise: {when: entered, every: 20, hitless: true}}
    metrics: &metrics
      - requests.blocking
      - overhead.bytes
      - {path: rerouting.moved, label: Moves without a hit}
      - {path: rerouting.interrupted, label: Connections interrupted}
    runs: 10
    quick: {traffic.requests: 200}
    claims:
      - says: Extra bytes for each extra request accepted, flooding included
        metric: overhead.bytes
        at: {scheme: [timer, g-mbbr, reoptimise, hitless]}
        extra_over: {scheme: none}
        per: requests.accepted
        above: 0

  # With continuity only one lightpath is in the way on a link, so the three ways to choose differ only here.
  - name: opaque
    title: The same with conversion, and shortest routes only
    set: {layer: opaque, routing: {policy: hop-limited, extra_hops: 0}}
    vary:
      - name: scheme
        label: Rerouting
        cases:
          none: {}
          congestion: {rerouting.congestion: 1}
          r-mbbr: {rerouting.on_block: r-mbbr}
          l-mbbr: {rerouting.on_block: l-mbbr}
          g-mbbr: {rerouting.on_block: g-mbbr}
    metrics: *metrics
    runs: 6
    quick: {traffic.requests: 200}
    claims:
      - says: Extra bytes for each extra request accepted, flooding included
        metric: overhead.bytes
        at: {scheme: [congestion, r-mbbr, l-mbbr, g-mbbr]}
        extra_over: {scheme: none}
        per: requests.accepted
        above: 0
