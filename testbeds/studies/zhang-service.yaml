version: 1
title: The cost of a dynamic wavelength service, against its lower bound
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

# Section 8.7. Its nodes 14, 39 and 57 are Chicago, New York and San Diego.
scenario: coronet

experiments:
  - name: bound
    title: "Figures 8.17 and 8.18: three nodes"
    measure: service
    metrics: [{path: lower_bound, label: Lower bound}]
    runs: 1
    quick: {service.effort: 0.01}
    claims:
      - {says: The lower bound, paper: 2292.84, within: 0.1}

  - name: every-city
    title: "Figures 8.19 and 8.21: one more port at each of the 75 cities in turn"
    measure: extra-port
    vary:
      - name: ports
        label: Ports at Chicago, New York and San Diego
        cases:
          2-3-2: {service.ports: {Chicago: 2, New York: 3, San Diego: 2}}
          3-2-2: {service.ports: {Chicago: 3, New York: 2, San Diego: 2}}
          2-2-3: {service.ports: {Chicago: 2, New York: 2, San Diego: 3}}
      - {name: method, label: Method, key: service.method, values: [greedy, rebuild]}
    metrics: &excess [{path: excess, label: Cost above the lower bound, unit: share}]
    runs: 75
    quick: {service.effort: 0.01}
    claims:
      - {says: Our own search is as close as the paper's best, at: {method: rebuild}, paper: 8%, below: 8%}
      - says: Greedy
        at: {method: greedy}
        paper: 19%
        within: 0.05
        reason: Ours does better. A greedy plan depends on the order of the demands and on ties between routes.

  # These are slow, so they get the first ten by name.
  - name: methods
    title: "Figure 8.19: the paper's searches, with its numbers of steps"
    measure: extra-port
    vary:
      - {name: method, label: Method, key: service.method, values: [rebuild, gaf2, gaf, greedy, sa, saf, ga]}
    metrics: *excess
    runs: 10
    quick: {service.effort: 0.0005}
    claims:
      - says: GAF2, GAF, SA, SAF and GA
        at: {method: [gaf2, gaf, sa, saf, ga]}
        paper: [8%, 11%, 20%, 21%, 27%]
        within: 0.05
        reason: These are ten of the paper's 75 cities, and our random routes may be drawn otherwise than its own. The methods rank in the same order but for SA and SAF.
      - {says: GAF2 is the best of them, at: {method: [gaf, sa, saf, ga]}, ratio_to: {method: gaf2}, above: 1}

  # The text gives only the kind of customer: four or five remote nodes with two to five ports each.
  - name: nonvolatile
    title: "Figure 8.22: the price of changing demands without interruption"
    measure: service
    vary:
      - name: customer
        label: Customer
        cases:
          A: {service.ports: {New York: 2, Chicago: 2, Seattle: 2, San Diego: 2}}
          B: {service.ports: {Boston: 3, Chicago: 2, Raleigh: 2, San Diego: 3}}
          C: {service.ports: {New York: 5, Chicago: 3, Seattle: 2, Raleigh: 2}}
          D: {service.ports: {New York: 2, Chicago: 2, Seattle: 2, San Diego: 2, Raleigh: 2}}
      - {name: nonvolatile, label: Non-volatile, key: service.nonvolatile, values: [false, true]}
    metrics: [{path: cost, label: Cost}]
    runs: 3
    quick: {service.effort: 0.005}
    claims:
      - says: A non-volatile plan costs no more, within the search's error of 4%
        at: {nonvolatile: true}
        ratio_to: {nonvolatile: false}
        paper: 1
        within: 0.04
        reason: Our volatile plans are near the lower bound, so a price shows that the slack of the paper's search could hide. The customers differ too.
