version: 1
title: CSR, E2E and nE2E on networks sized by IS, GS and NS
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
  control: {crankback: 0} # the paper's CSR tries one border
  traffic: {load: {internal: 1, external: 1}, warmup: 15000, requests: 50000}

experiments:
  - name: load
    title: "Figures 7.2 to 7.4: the load between the domains varies, and that inside them is 1"
    vary:
      - {name: load, label: Offered load ratio between domains, key: traffic.load.external, values: [0.85, 0.90, 0.95, 1.00]}
      - {name: routing, key: routing.interdomain, values: [CSR, E2E, nE2E]}
      - {name: plan, label: Dimensioning, key: capacity.external, values: [IS, GS, NS]}
    metrics: &blocking
      - requests.by_class.inter.blocking
      - {path: domains.nsf.internal.blocking, label: Blocking probability inside NSFNET}
      - {path: domains.arpa.internal.blocking, label: Blocking probability inside ARPANET}
    runs: 10
    quick: &quick {traffic.requests: 10000}
    claims:
      - says: At load 0.95, GS with E2E blocks over 90% less between domains than IS with CSR
        at: {load: 0.95, plan: GS, routing: E2E}
        saving_on: {plan: IS, routing: CSR}
        above: 90%
        reason: &borders >-
          Equation 7.4 gives the border links 560 channels for these 532 Erlangs, so by Erlang B they alone block about
          1%, which is all that is left. The paper's border links must have been larger, or its IS have blocked more.
      - says: So does NS with nE2E
        at: {load: 0.95, plan: NS, routing: nE2E}
        saving_on: {plan: IS, routing: CSR}
        above: 90%
        reason: *borders
      - says: On IS, shared routing gains little over CSR, taken here as less than half
        at: {load: 0.95, plan: IS, routing: [E2E, nE2E]}
        saving_on: {routing: CSR}
        below: 50%
      - says: Inside NSFNET, NS with nE2E blocks less than GS with E2E
        metric: domains.nsf.internal.blocking
        at: {load: [0.95, 1.00], plan: NS, routing: nE2E}
        saving_on: {plan: GS, routing: E2E}
        above: 0%
      - says: Inside ARPANET it makes no difference, taken here as within 25%
        metric: domains.arpa.internal.blocking
        at: {load: [0.95, 1.00], plan: NS, routing: nE2E}
        ratio_to: {plan: GS, routing: E2E}
        paper: 1
        within: 25%
        reason: Both are about 0.1% or less, and would look alike on a plot beside the 6% of IS.

  - name: scaling
    title: "Figures 7.5 to 7.7 and 7.11 to 7.13: the capacity of NSFNET is scaled, and every load is 1"
    vary:
      - {name: scale, label: Capacity of NSFNET over that planned, key: domains.0.scale, values: [0.9, 1.0, 1.1, 1.2]}
      - name: scheme
        label: Scheme
        cases:
          IS-CSR: {capacity.external: IS, routing.interdomain: CSR}
          GS-E2E: {capacity.external: GS, routing.interdomain: E2E}
          NS-nE2E: {capacity.external: NS, routing.interdomain: nE2E}
      - name: borders
        label: Border links
        cases: {planned: {}, unlimited: {capacity.border_channels: 4095}}
    metrics: *blocking
    runs: 5
    quick: *quick
    claims:
      - says: Under IS, more capacity in NSFNET raises the blocking inside ARPANET
        metric: domains.arpa.internal.blocking
        at: {scheme: IS-CSR, scale: 1.2, borders: planned}
        ratio_to: {scale: 1.0}
        above: 1
        reason: >-
          It does rise up to the planned capacity. By then the border links are full and let no more traffic through,
          a level that the paper reaches only later. With unlimited border links it goes on rising.
      - says: Unlimited border links lower the blocking between domains under GS and NS
        at: {scheme: [GS-E2E, NS-nE2E], scale: [1.0, 1.2], borders: unlimited}
        saving_on: {borders: planned}
        above: 0%
