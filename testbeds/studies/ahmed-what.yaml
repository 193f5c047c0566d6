version: 1
title: What to re-optimise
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
  - name: blocking
    title: "Figure 2: blocking"
    set: {rerouting.reoptimise.budget: 0, traffic.requests: 30000} # the order of migration has no bearing on it
    vary:
      - {name: load, key: traffic.erlangs, values: [80, 100, 120]}
      - name: what
        label: Re-optimised
        cases:
          none: {rerouting.reoptimise.when: none}
          last: {rerouting.reoptimise.what: last}
          congested-links: {rerouting.reoptimise.what: congested-links}
          most-congestion: {rerouting.reoptimise.what: most-congestion}
          all: {rerouting.reoptimise.what: all}
    metrics: [requests.blocking]
    runs: 8
    quick: {traffic.requests: 1000}
    claims:
      - says: Those on the most congested links give less blocking than none
        at: {load: [80, 120], what: congested-links}
        saving_on: {what: none}
        paper: [15%, 9%]
        within: 0.05
        reason: The stand-in has two more links and blocks little at 80 Erlangs, and the paper's routing heuristic is only cited.
      - {says: That is close to re-optimising all, at: {what: congested-links}, ratio_to: {what: all}, paper: 1, within: 10%}
      - says: It is the best choice of a quarter
        at: {load: 100, what: [last, most-congestion]}
        ratio_to: {what: congested-links}
        above: 1
        reason: The two choices by congestion pick much the same lightpaths, and these runs cannot tell them apart.

  - name: migration
    title: "Figures 3 to 7: disruption, complexity and computing time"
    vary:
      - {name: load, key: traffic.erlangs, values: [80, 100, 120]}
      - {name: what, label: Re-optimised, key: rerouting.reoptimise.what, values: [last, congested-links, most-congestion, all]}
      - {name: aim, label: Migration, key: rerouting.reoptimise.migration, values: [mfvs, mmd]}
    metrics:
      - {path: rerouting.reoptimisation.disrupted_share, label: "Connections disrupted in a phase", unit: share}
      - {path: rerouting.reoptimisation.disruption_ms, label: "Disruption time"}
      - {path: rerouting.reoptimisation.reconfiguration_ms, label: "Reconfiguration time"}
      - {path: rerouting.reoptimisation.complexity, label: "Complexity ratio"}
      - {path: wall.reoptimisation.seconds, label: "Computing time"}
      - {path: wall.reoptimisation.migration_s, label: "Computing time for the order of migration"}
    runs: 8
    quick: {traffic.requests: 1000}
    claims:
      - says: "3: the last X disrupt the fewest"
        at: {load: 100, what: [congested-links, most-congestion, all], aim: mmd}
        ratio_to: {what: last}
        above: 1
      - says: "4: MMD has less disruption time than MFVS"
        metric: rerouting.reoptimisation.disruption_ms
        at: {what: all, aim: mmd}
        ratio_to: {aim: mfvs}
        below: 1
      - says: "4: and much less reconfiguration time"
        metric: rerouting.reoptimisation.reconfiguration_ms
        at: {load: 100, what: all, aim: mmd}
        ratio_to: {aim: mfvs}
        below: 0.9
        reason: Our PCE makes one move at a time, so under either aim each lightpath is set up and torn down once, in turn.
      - says: "5: re-optimising all makes a far more complex graph, which is taken as twice"
        metric: rerouting.reoptimisation.complexity
        at: {what: all, aim: mfvs}
        ratio_to: {what: congested-links}
        above: 2
      - says: "6: and takes far longer to compute"
        metric: wall.reoptimisation.seconds
        at: {load: 120, what: all, aim: mfvs}
        ratio_to: {what: congested-links}
        above: 2
        reason: Simulated allocation stops after as many steps whatever it is given, and reductions leave little of MFVS to search.
      - says: "7: at a high load, most of that time goes on the order of migration"
        metric: wall.reoptimisation.migration_s
        at: {load: 120, what: all, aim: mmd}
        ratio_to: {metric: wall.reoptimisation.seconds}
        above: 0.5
