version: 1
title: The cost of protection, against restoration on a network sized for cuts
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

# Section 6.1: the mean of many uniform random matrices is the even one, at the full projected load.
scenario:
  domains: [{name: net, network: arpanet}]
  capacity: {dimension: mean, mean_channels: 120}
  traffic: {load: 1}

experiments:
  - name: line-cards
    title: "Table 6.1: line cards beyond those with no protection"
    measure: survivability
    metrics:
      - {path: dpp.overhead, label: Dedicated, unit: share}
      - {path: spp_cheapest.overhead, label: "Shared, cheapest backup", unit: share}
      - {path: spp_shortest.overhead, label: "Shared, shortest backup", unit: share}
      - {path: worst_case.overhead, label: Redimensioned for the worst cut, unit: share}
      - {path: mobile.overhead, label: With mobile line cards, unit: share}
    runs: 10
    quick: {capacity.mean_channels: 30}
    claims:
      - {says: Dedicated protection, metric: dpp.overhead, paper: 149%, within: 10%}
      - says: Shared protection, any backup
        metric: spp_cheapest.overhead
        paper: 53%
        within: 10%
        reason: &channels >-
          Our backups share particular channels, as signalling requires, and those fragment as connections
          leave. A mere count of spare channels for each link would close about half the gap.
      - {says: "Shared protection, shortest backup", metric: spp_shortest.overhead, paper: 61%, within: 10%, reason: *channels}
      - {says: Redimensioned for the worst cut, metric: worst_case.overhead, paper: 52%, within: 10%}
      - {says: With mobile line cards, metric: mobile.overhead, paper: 11%, within: 10%}
