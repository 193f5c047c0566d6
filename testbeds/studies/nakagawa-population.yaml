version: 1
title: Making room, where traffic goes by population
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
    title: "Figures 14 and 15: blocking against load"
    vary:
      - {name: load, label: L_amp, key: traffic.load, values: [0.5, 0.6, 0.7, 0.8, 0.9, 1.0]}
      - {name: method, label: Rerouting, key: rerouting.on_block, values: [none, r-mbbr, l-mbbr, g-mbbr]}
      # The populations, in millions, are rough model-labelled figures. They serve only to make the traffic uneven.
      - name: network
        label: Network
        cases:
          jpn25:
            domains.0.network: jpn25
            traffic.matrix.population: {
              Sapporo: 2.0, Sendai: 1.1, Fukushima: 0.3, Mito: 0.3, Utsunomiya: 0.5, Maebashi: 0.3, Omiya: 1.3,
              Chiba: 1.0, Tokyo: 9.5, Hachioji: 0.6, Yokohama: 3.8, Niigata: 0.8, Kanazawa: 0.5, Nagano: 0.4, Gifu: 0.4,
              Shizuoka: 0.7, Nagoya: 2.3, Kyoto: 1.5, Osaka: 2.7, Kobe: 1.5, Hiroshima: 1.2, Matsuyama: 0.5,
              Hakata: 1.6, Kumamoto: 0.7, Naha: 0.3}
          nobel-eu:
            domains.0.network: nobel-eu
            traffic.matrix.population: {
              Amsterdam: 0.9, Athens: 0.6, Barcelona: 1.6, Belgrade: 1.2, Berlin: 3.6, Bordeaux: 0.3, Brussels: 1.2,
              Budapest: 1.7, Copenhagen: 0.6, Dublin: 0.6, Frankfurt: 0.8, Glasgow: 0.6, Hamburg: 1.8, London: 8.8,
              Lyon: 0.5, Madrid: 3.3, Milan: 1.4, Munich: 1.5, Oslo: 0.7, Paris: 2.1, Prague: 1.3, Rome: 2.8,
              Stockholm: 1.0, Strasbourg: 0.3, Vienna: 1.9, Warsaw: 1.8, Zagreb: 0.8, Zurich: 0.4}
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
