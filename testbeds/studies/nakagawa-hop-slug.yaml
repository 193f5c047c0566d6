version: 1
title: How far a rerouted path may go round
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
  - name: slug
    title: "Figures 11 to 13: blocking against the hop slug"
    set: {traffic.load: 0.85}
    vary:
      - {name: slug, label: Hop slug, key: rerouting.hop_slug, values: [0, 2, 4, 6, 8]}
      - {name: method, label: Rerouting, key: rerouting.on_block, values: [l-mbbr, g-mbbr]}
      - {name: network, label: Network, key: domains.0.network, values: [grid4x4, jpn25, nobel-eu]}
    metrics: [requests.blocking]
    runs: 6
    quick: {traffic.requests: 3000, traffic.warmup: 1500}
    claims:
      - says: Past a hop slug of 4 the gain is marginal, which is taken as under a quarter
        at: {slug: 8}
        saving_on: {slug: 4}
        below: 25%
      - says: From 4 on, G-MBBR blocks 50% to 67% less than L-MBBR
        at: {slug: 4, method: g-mbbr}
        saving_on: {method: l-mbbr}
        above: 50%
        below: 67%
        reason: The gap depends on the load, which the paper does not state. It is wider where there is less blocking.
