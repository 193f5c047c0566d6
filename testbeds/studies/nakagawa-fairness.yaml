version: 1
title: Serving long paths first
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
  - name: weight
    title: "Figures 6 and 10: without rerouting and with G-MBBR, at L_amp = 1"
    set: {traffic.batch: {every: 2h}}
    vary:
      - name: w
        label: Weighting
        cases: {none: {}, w=0: {traffic.batch.weight: 0}, w=0.5: {traffic.batch.weight: 0.5}, w=1: {traffic.batch.weight: 1}}
      - {name: network, label: Network, key: domains.0.network, values: [grid4x4, jpn25, nobel-eu]}
      - {name: method, label: Rerouting, key: rerouting.on_block, values: [none, g-mbbr]}
    metrics: [requests.fairness, requests.blocking]
    runs: 6
    quick: {traffic.requests: 3000, traffic.warmup: 1500}
    claims:
      - {says: "6: the right w improves fairness on every network. Here that is 1", at: {w: w=1, method: none}, ratio_to: {w: none}, above: 1}
      - {says: "10: so does w = 1 with G-MBBR", at: {w: w=1, method: g-mbbr}, ratio_to: {w: none}, above: 1}
      - says: "10: and the two together block less than neither, by 3% to 5%"
        metric: requests.blocking
        at: {w: w=1, method: g-mbbr}
        saving_on: {w: none, method: none}
        paper: 4%
        above: 0
