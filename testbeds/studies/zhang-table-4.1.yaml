version: 1
title: How often shortest paths are tied
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

scenario:
  domains: [{name: net, network: njlata}]

# The table's other half counts ties among the free links during a run, which no result records.
experiments:
  - name: topological
    title: "Table 4.1: paths of fewest hops in the empty network"
    measure: ties
    vary:
      - {name: network, label: Network, key: domains.0.network, values: [njlata, national, cost239-19, arpanet]}
    metrics:
      - {path: paths, label: Shortest paths for a pair of nodes}
      - {path: tied_share, label: Share of pairs with several}
    runs: 1
    claims:
      - says: Shortest paths for each request
        paper: [1.80, 2.07, 1.80, 1.48]
        within: 0.005
      - says: Requests with more than one
        metric: tied_share
        paper: [45%, 47%, 47%, 26%]
        within: 0.01 # the paper sampled its pairs, and rounded
