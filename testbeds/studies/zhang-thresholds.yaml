version: 1
title: The best admission thresholds, as capacity is scaled
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

# Of the paper's loads, 0.95 is the one at which even 600 channels block enough to measure.
scenario:
  engine: ideal
  domains: [{name: net, network: arpanet}]
  capacity: {dimension: sd, mean_channels: 120}
  routing: {policy: car}
  traffic: {load: 0.95, warmup: 15000, requests: 50000}

experiments:
  - name: topologies
    title: "Figure 4.20: CAR with 120 channels"
    vary:
      - {name: threshold, key: routing.threshold, values: [0.88, 0.90, 0.92, 0.94, 0.96, 0.98]}
      - {name: load, key: traffic.load, values: [0.90, 0.95]}
      - {name: network, label: Network, key: domains.0.network, values: [arpanet, nsfnet]}
    metrics: [requests.blocking]
    runs: 12
    quick: &quick {traffic.requests: 10000}
    claims:
      - says: The best threshold is close to 0.94 on both networks
        least: threshold
        paper: 0.94
        within: 0.02
        reason: >-
          The best threshold falls as the load rises, as the paper's own model has it (0.92 at load 0.95). The curve
          is flat there: on NSFNET, 0.94 blocks a tenth more than the best.

  - name: car
    title: "Figures 4.23 and 4.24: CAR on ARPANET at load 0.95"
    set: {routing.policy: car}
    vary:
      - {name: threshold, key: routing.threshold, values: [0.86, 0.88, 0.90, 0.92, 0.94, 0.96, 0.98, 0.99]}
      - &channels
        name: channels
        label: Mean channels on a link
        cases: # a larger network carries more connections, and so takes more requests to fill
          60: {capacity.mean_channels: 60, traffic.warmup: 8000, traffic.requests: 40000}
          120: {capacity.mean_channels: 120}
          600: {capacity.mean_channels: 600, traffic.warmup: 60000, traffic.requests: 100000}
    metrics: [requests.blocking]
    runs: 12
    quick: *quick
    claims:
      - {says: The best threshold falls with 60 channels, least: threshold, at: {channels: 60}, ratio_to: {channels: 120}, below: 1}
      - {says: It rises with 600, least: threshold, at: {channels: 600}, ratio_to: {channels: 120}, above: 1}

  - name: car-g
    title: "Figures 4.23 and 4.24: CAR-G on ARPANET at load 0.95"
    set: {routing.policy: car-g}
    vary:
      - {name: threshold, key: routing.threshold, values: [0.01, 0.02, 0.04, 0.06, 0.09, 0.12]}
      - *channels
    metrics: [requests.blocking]
    runs: 12
    quick: *quick
    claims:
      - says: The best threshold, a share of free channels, is greater with 60 channels than with 600
        least: threshold
        at: {channels: 60}
        ratio_to: {channels: 600}
        above: 1

  - name: car-c
    title: "Figures 4.23 and 4.24: CAR-C on ARPANET at load 0.95"
    set: {routing.policy: car-c}
    vary:
      - {name: threshold, key: routing.threshold, values: [0.4, 0.6, 0.8, 1.0, 1.3]}
      - *channels
    metrics: [requests.blocking]
    runs: 12
    quick: *quick
    claims:
      - says: The threshold 0.8 holds at every size, taken here as within 10% of the least blocking
        at: {threshold: 0.8}
        ratio_to: {least: threshold}
        below: 1.1
        reason: With 600 channels it is just outside this limit, which is ours; the paper gives only a plot.

  - name: car-m
    title: "Figures 4.23 and 4.24: CAR-M on ARPANET at load 0.95"
    set: {routing.policy: car-m}
    vary:
      - {name: threshold, key: routing.threshold, values: [0.3, 0.4, 0.5, 0.6, 0.7]}
      - *channels
    metrics: [requests.blocking]
    runs: 12
    quick: *quick
    claims:
      - says: The threshold 0.5 holds at every size, taken here as within 10% of the least blocking
        at: {threshold: 0.5}
        ratio_to: {least: threshold}
        below: 1.1
