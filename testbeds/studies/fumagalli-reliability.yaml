version: 1
title: Differentiated reliability against shared protection
citation: >-
  Andrea Fumagalli, Paolo Monti and Marco Tacca, "A Differentiated Reliability (DiR) Approach for
  Dynamic Provisioning in WDM Networks"

# Section 4, on a stand-in with 37 links for the paper's 39. An MCFP of 0.03 exposes one link in both.
scenario:
  engine: ideal
  domains: [{name: eu, network: eon19}]
  layer: transparent
  capacity: {channels: 32}
  recovery: {scheme: dir, mcfp: 0.03}
  traffic: {erlangs: 200, holding: 1s, direction: unidirectional, buffer: true, warmup: 2000, requests: 20000}

experiments:
  - name: load
    title: "Figure 4: blocking against the arrival rate, with an MCFP of 0.03"
    vary:
      - {name: rate, label: Arrival rate, key: traffic.erlangs, values: [200, 240, 280, 320, 400]}
      - &algorithms
        name: algorithm
        label: Algorithm
        cases:
          # The paper's SPP is the first step with nothing left exposed.
          SPP: {recovery.anneal: false, recovery.mcfp: 0}
          SPP-DiR-FF: {recovery.anneal: false}
          DSPP-DiR: {recovery.anneal: true}
    metrics: [requests.blocking]
    runs: 8
    quick: &quick {traffic.requests: 3000, traffic.warmup: 1000}
    claims:
      - says: DSPP-DiR blocks 80% less than SPP at 200 arrivals or fewer
        at: {rate: 200, algorithm: DSPP-DiR}
        saving_on: {algorithm: SPP}
        paper: 80%
        above: 80%
      - says: The gap narrows as the load grows
        at: {rate: 400, algorithm: DSPP-DiR}
        saving_on: {algorithm: SPP}
        above: 0
        below: 80%

  - name: mcfp
    title: "Figures 5 and 6: against the MCFP, at 200 arrivals"
    vary:
      - {name: mcfp, key: recovery.mcfp, values: [0, 0.03, 0.06, 0.09, 0.12]}
      - *algorithms
    metrics: [requests.blocking, protection.working_hops, protection.backup_hops, protection.shared_hops]
    runs: 8
    quick: *quick
    claims:
      - says: "5(a): blocking falls as the MCFP grows"
        at: {mcfp: [0.03, 0.06, 0.09, 0.12], algorithm: [SPP-DiR-FF, DSPP-DiR]}
        ratio_to: {algorithm: SPP}
        below: 1
      - says: "5(b): working routes get shorter"
        metric: protection.working_hops
        at: {mcfp: 0.09, algorithm: [SPP-DiR-FF, DSPP-DiR]}
        ratio_to: {mcfp: 0}
        below: 1
      - says: "6(a): DSPP-DiR's backups are 26% longer"
        metric: protection.backup_hops
        at: {mcfp: 0.03, algorithm: DSPP-DiR}
        ratio_to: {algorithm: SPP}
        paper: 1.26
        within: 10%
      - says: "6(b): they have 60% more shared links"
        metric: protection.shared_hops
        at: {mcfp: 0.03, algorithm: DSPP-DiR}
        ratio_to: {algorithm: SPP}
        paper: 1.60
        within: 10%
        reason: >-
          Our SPP shares only about one link of each backup, as first-fit does not look for sharing, so the
          ratio is larger. The paper does not say how its SPP picks a wavelength, or whether it anneals.
