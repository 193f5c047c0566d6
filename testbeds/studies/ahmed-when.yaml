version: 1
title: When to re-optimise
citation: >-
  Jawwad Ahmed, Fernando Solano, Paolo Monti and Lena Wosinska, "Traffic Re-Optimization Strategies for
  Dynamically Provisioned WDM Networks"

# Section IV, on a stand-in with 23 links for the paper's 21. Its network is a directed graph, so lightpaths go one way.
scenario:
  engine: ideal
  domains: [{name: eu, network: dt14}]
  layer: transparent
  capacity: {channels: 10}
  rerouting: {reoptimise: {when: entered, every: 100, share: 0.25}}
  traffic: {erlangs: 100, holding: 200s, direction: unidirectional, warmup: 500, requests: 10000}

experiments:
  - name: when
    title: "Figures 8 to 11"
    set: {traffic.requests: 30000}
    vary:
      - {name: load, key: traffic.erlangs, values: [80, 100, 120]}
      # The paper gives X only for requests that enter.
      - name: when
        label: Trigger
        cases:
          100 entered: {rerouting.reoptimise.when: entered}
          100 departed: {rerouting.reoptimise.when: departed}
          5 blocked: {rerouting.reoptimise.when: blocked, rerouting.reoptimise.every: 5}
    metrics:
      - requests.blocking
      - {path: rerouting.reoptimisation.disrupted_share, label: "Connections disrupted in a phase", unit: share}
      - {path: rerouting.reoptimisation.complexity, label: "Complexity ratio"}
      - {path: wall.reoptimisation.seconds, label: "Computing time"}
    runs: 8
    quick: {traffic.requests: 1000}
    claims:
      - {says: "8: blocking is much the same under all", at: {when: [100 departed, 5 blocked]}, ratio_to: {when: 100 entered}, paper: 1, within: 10%}
      - says: "9: blocked requests set off the most disruption"
        metric: rerouting.reoptimisation.disrupted_share
        at: {load: 100, when: 5 blocked}
        ratio_to: {when: 100 entered}
        above: 1
      - says: "9: and departures the least"
        metric: rerouting.reoptimisation.disrupted_share
        at: {load: 100, when: 100 departed}
        ratio_to: {when: 100 entered}
        below: 1
      - says: "10: blocked requests make the most complex graphs"
        metric: rerouting.reoptimisation.complexity
        at: {load: 100, when: 5 blocked}
        ratio_to: {when: 100 entered}
        above: 1
      - says: "11: their computing time grows fast with the load, which is taken as twice"
        metric: wall.reoptimisation.seconds
        at: {load: 120, when: 5 blocked}
        ratio_to: {load: 80}
        above: 2
