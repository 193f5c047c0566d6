version: 1
title: Which domain pays for shared routing
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

# Figure 7.1, with an Erlang for each ordered pair. The means are the totals of Tables 7.1 and 7.2, 1491 and 2496.
scenario:
  engine: ideal
  domains:
    - {name: nsf, network: nsfnet, mean_channels: 71}
    - {name: arpa, network: arpanet, mean_channels: 78}
  borders:
    - [nsf/Palo-Alto, arpa/San Francisco]
    - [nsf/Princeton, arpa/Washington]
    - [nsf/Houston, arpa/Houston]
  capacity: {dimension: sd, erlangs: 1122, load: 1}

experiments:
  - name: planned
    title: "Section 7.5: the penalty of NSFNET over that of ARPANET, by equation 7.7"
    measure: capacity
    vary:
      - {name: plan, label: Dimensioning, key: capacity.external, values: [GS, NS]}
    metrics: &penalties
      - {path: domains.nsf.penalty, label: Penalty of NSFNET}
      - {path: domains.arpa.penalty, label: Penalty of ARPANET}
    runs: 1
    claims:
      - says: The penalty ratio is far from 1 under GS, and close to it under NS
        ratio_to: {metric: domains.arpa.penalty}
        paper: [2.46, 0.99]
        within: 0.005

  - name: routed
    title: The same over the borders that connections take, at a load that fills no link
    set:
      traffic: {load: 0.3, requests: 100000}
    vary:
      - name: scheme
        cases:
          GS-E2E: {capacity.external: GS, routing.interdomain: E2E}
          NS-nE2E: {capacity.external: NS, routing.interdomain: nE2E}
    metrics: *penalties
    runs: 10
    quick: {traffic.requests: 10000}
    claims:
      - says: Routing bears the plan out
        ratio_to: {metric: domains.arpa.penalty}
        paper: [2.46, 0.99]
        within: 10%
