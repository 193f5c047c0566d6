version: 1
title: Making room for a blocked request, by make-before-break
citation: >-
  Masahiro Nakagawa, Hiroshi Hasegawa, Ken-ichi Sato, Ryuta Sugiyama, Tomonori Takeda, Eiji Oki and Kohei Shiimoto, "New
  Dynamic Network Design and Provisioning Algorithms for Broadband Connection Services Considering Fairness"

# Section V, on stand-ins. The paper does not give the number of fibres. Here each link has as many, of 16 paths,
# as its shortest-path load needs at L_amp = 1, where that is 40 paths on average. New paths take only shortest routes.
scenario:
  engine: ideal
  domains: [{name: net, network: grid4x4}]
  capacity: {dimension: mean, mean_channels: 40, load: 1, per_fibre: 16}
  routing: {policy: hop-limited, extra_hops: 0}
  traffic: {load: 1, holding: 4h, batch: 2h, warmup: 3000, requests: 15000}

experiments:
  - name: load
    title: "Figures 7 to 9: blocking against load"
    vary:
      - {name: load, label: L_amp, key: traffic.load, values: [0.5, 0.6, 0.7, 0.8, 0.9, 1.0]}
      - {name: method, label: Rerouting, key: rerouting.on_block, values: [none, r-mbbr, l-mbbr, g-mbbr]}
      - {name: network, label: Network, key: domains.0.network, values: [grid4x4, jpn25, nobel-eu]}
    metrics: [requests.blocking]
    runs: 5
    quick: {traffic.requests: 3000, traffic.warmup: 1500}
    claims:
      - says: MBBR allows over 10% more load at a blocking of 0.001
        reaching: {load: 0.001}
        at: {method: [l-mbbr, g-mbbr]}
        ratio_to: {method: none}
        above: 1.1
      - says: G-MBBR blocks less than L-MBBR
        at: {load: 0.8, method: g-mbbr}
        saving_on: {method: l-mbbr}
        above: 0
      - says: L-MBBR blocks less than R-MBBR
        at: {load: 0.8, method: l-mbbr}
        saving_on: {method: r-mbbr}
        above: 0
      - says: Where blocking is near 0.001 without it, G-MBBR takes it down a hundredfold or more
        at: {load: 0.6, method: g-mbbr}
        ratio_to: {method: none}
        below: 0.01
