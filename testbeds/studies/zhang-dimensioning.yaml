version: 1
title: Blocking under SD, MEAN and uniform dimensioning
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

# Section 3.4.1. Each run draws its own matrices, so the intervals cover the choice of matrix too.
scenario:
  engine: ideal
  domains: [{name: net, network: arpanet}]
  capacity: {mean_channels: 120}
  traffic: {matrix: uniform, load: 0.85, warmup: 20000, requests: 10000}

experiments:
  - name: load
    title: "Figure 3.2: the traffic is as planned, and routed by ASPF"
    vary:
      - {name: load, key: traffic.load, values: [0.80, 0.85, 0.90]}
      - &methods {name: method, key: capacity.dimension, values: [sd, mean]}
      - &networks {name: network, label: Network, key: domains.0.network, values: [arpanet, cost239-19]}
    metrics: [requests.blocking]
    runs: 60
    claims:
      - says: SD blocks less than MEAN
        at: {method: sd}
        saving_on: {method: mean}
        above: 0%

  - name: evolution
    title: "Figure 3.3(a): the traffic moves away from the plan, on ARPANET at load 0.85"
    set: {traffic.evolve.to: uniform}
    vary:
      - {name: evolution, label: Share of the way to another matrix, key: traffic.evolve.by, values: [0, 0.25, 0.5]}
      - *methods
      - {name: policy, key: routing.policy, values: [aspf, wsp]}
    metrics: [requests.blocking]
    runs: 60
    claims:
      - says: Half way to another matrix, SD blocks over 50% less than MEAN
        at: {method: sd, evolution: 0.5}
        saving_on: {method: mean}
        above: 50%

  - name: expected
    title: "Figures 3.5 and 3.6: planned for 100 matrices, and offered another"
    set:
      capacity.samples: 100
      traffic.evolve: {to: uniform, by: 1}
    vary:
      - {name: load, key: traffic.load, values: [0.80, 0.85, 0.90]}
      - *methods
      - *networks
      - {name: policy, key: routing.policy, values: [aspf, car]}
    metrics: [requests.blocking]
    runs: 50
    claims:
      - says: On ARPANET, SD blocks 10% to 80% less than MEAN
        at: {method: sd, network: arpanet}
        saving_on: {method: mean}
        above: 10%
        below: 80%
        reason: &draws >-
          Where ours misses, its interval still reaches the paper's range. At low loads only a few matrices in 50 block
          at all, so the estimate rests on those few.
      - says: On COST 239, it blocks up to 10% less
        at: {method: sd, network: cost239-19}
        saving_on: {method: mean}
        above: 0%
        below: 10%
        reason: *draws

  - name: uniform
    title: "Figures 3.10 and 3.11: planned for one matrix, offered another, and routed by WSP"
    set:
      routing.policy: wsp
      traffic.evolve: {to: uniform, by: 1}
    vary:
      - {name: load, key: traffic.load, values: [0.75, 0.80, 0.85, 0.90]}
      - {name: method, key: capacity.dimension, values: [sd, mean, uniform]}
      - *networks
    metrics: [requests.blocking]
    runs: 10
    claims:
      - says: Dimensioning can cut blocking tenfold
        at: {method: sd, load: 0.75}
        saving_on: {method: uniform}
        above: 90%
