version: 1
title: Blocking against load for the routing policies
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

# Even traffic. The network is sized anew for each load.
scenario:
  engine: ideal
  domains: [{name: net, network: arpanet}]
  capacity: {dimension: sd, mean_channels: 120}
  traffic: {warmup: 20000, requests: 80000}

experiments:
  - name: checked
    title: Four policies on ARPANET, against a separate simulator's 20 million requests
    set: {traffic.requests: 500000} # 20 million in all, as there
    vary:
      - {name: load, key: traffic.load, values: [0.90, 0.95]}
      - {name: policy, key: routing.policy, values: [aspf, wsp, car, car-m]}
    metrics: [requests.blocking]
    runs: 40
    quick: &quick {traffic.requests: 20000}
    claims:
      - says: The two simulators agree
        checked: [6.0%, 3.0%, 0.84%, 0.81%, 15.8%, 14.0%, 3.7%, 3.5%]
        within: 10%

  - name: admission
    title: "Figure 4.21: policies with and without admission control, on ARPANET"
    vary:
      - {name: load, key: traffic.load, values: [0.85, 0.875, 0.90, 0.95]}
      - {name: policy, key: routing.policy, values: [aspf, wsp, car, car-g, car-c, car-m, col]}
    metrics: [requests.blocking]
    runs: 5
    quick: *quick
    claims:
      - says: Admission control blocks less than the choice of route alone, as by WSP
        at: {policy: [car, car-g, car-c, car-m, col], load: [0.90, 0.95]}
        saving_on: {policy: wsp}
        above: 0%
      - says: The CAR family and COL perform alike, taken here as within 25% of CAR-M
        at: {policy: [car, car-g, car-c, col], load: [0.90, 0.95]}
        ratio_to: {policy: car-m}
        paper: 1
        within: 25%

  - name: hop-limits
    title: "Figure 4.9: ASPF with a limit on the hops beyond the fewest, on ARPANET"
    set: {routing.policy: hop-limited}
    vary:
      - {name: load, key: traffic.load, values: [0.80, 0.85, 0.90, 0.95]}
      - name: limit
        label: Extra hops
        cases:
          0: {routing.extra_hops: 0}
          1: {routing.extra_hops: 1}
          3: {routing.extra_hops: 3}
          any: {routing.policy: aspf}
    metrics: [requests.blocking]
    runs: 5
    quick: *quick
    claims:
      - {says: A limit helps at a high load, at: {load: 0.95, limit: [0, 1]}, saving_on: {limit: any}, above: 0%}
      - {says: It hurts at a low one, at: {load: 0.80, limit: any}, saving_on: {limit: 0}, above: 0%}
      - {says: Three extra hops block over 10% at a high load, at: {load: 0.95, limit: 3}, above: 10%}

  - name: selection
    title: "Figure 4.4: the choice of route alone, on NJ LATA sized for a random matrix at load 1"
    set:
      domains.0.network: njlata
      capacity.load: 1
      traffic: {matrix: uniform, warmup: 20000, requests: 10000}
    vary:
      - {name: load, key: traffic.load, values: [0.90, 0.95, 1.00]}
      - {name: policy, key: routing.policy, values: [aspf, wsp, wsp+1, swp, rfr]}
    metrics: [requests.blocking]
    runs: 10
    quick: {traffic.requests: 5000, traffic.warmup: 10000}
    claims:
      - says: Routes longer than the shortest available do not help
        at: {policy: [wsp+1, swp], load: [0.95, 1.00]}
        ratio_to: {policy: wsp}
        above: 1
      - says: RFR blocks less than WSP
        at: {policy: rfr, load: [0.95, 1.00]}
        saving_on: {policy: wsp}
        above: 0%
      - says: RFR blocks less than ASPF
        at: {policy: rfr, load: [0.95, 1.00]}
        saving_on: {policy: aspf}
        above: 0%
