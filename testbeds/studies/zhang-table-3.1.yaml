version: 1
title: How far SD dimensioning is from MEAN and from uniform
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

# Section 3.4.4: each plan is the mean of those for 100 random matrices.
scenario:
  domains: [{name: net, network: arpanet}]
  capacity: {dimension: sd, mean_channels: 120, matrices: uniform, samples: 100}

experiments:
  - name: differences
    title: "Table 3.1: mean square difference of the links' capacities"
    measure: capacity
    vary:
      - {name: network, label: Network, key: domains.0.network, values: [arpanet, cost239-19]}
      - {name: load, key: capacity.load, values: [0.75, 0.80, 0.85, 0.90, 1.00]}
    metrics:
      - {path: msd_from_mean, label: SD against MEAN, unit: channels²}
      - {path: msd_from_uniform, label: SD against uniform, unit: channels²}
    runs: 10
    quick: {capacity.samples: 10}
    claims:
      - says: "(a) SD against MEAN"
        at: {load: [0.75, 0.80, 0.85, 0.90]}
        paper: [64.81, 40.00, 23.31, 10.00, 50.22, 30.70, 18.27, 8.32]
        within: 10%
      - says: "(b) SD against uniform, at load 1"
        metric: msd_from_uniform
        at: {load: 1.00}
        paper: [3939.19, 3332.59]
        within: 10%
      - says: "(b) SD against uniform, below load 1"
        metric: msd_from_uniform
        at: {load: [0.75, 0.80, 0.85, 0.90]}
        paper: &table-b [4018.81, 4003.69, 4001.00, 3998.94, 3401.89, 3369.89, 3390.59, 3400.92]
        within: 10%
        reason: >-
          SD spreads the extra channels more evenly than the basic ones, so it must come closer to uniform as the load
          falls. The paper's figures stay level, as those of MEAN do: the table seems to be of MEAN.

  - name: mean
    title: Table 3.1(b) again, with MEAN in place of SD
    measure: capacity
    set: {capacity.dimension: mean}
    vary:
      - {name: network, label: Network, key: domains.0.network, values: [arpanet, cost239-19]}
      - {name: load, key: capacity.load, values: [0.75, 0.80, 0.85, 0.90]}
    metrics:
      - {path: msd_from_uniform, label: MEAN against uniform, unit: channels²}
    runs: 10
    quick: {capacity.samples: 10}
    claims:
      - {says: "(b) read as MEAN against uniform", paper: *table-b, within: 10%}
