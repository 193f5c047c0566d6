version: 1
title: Four ways to use the wavelengths of a dimensioned translucent network
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

scenario: coronet

experiments:
  # Section 5.3: 105 pairs at a mean of 3 Erlangs. Each run has a matrix and a plan of its own; the paper has 100.
  - name: blocking
    title: "Figure 5.2: blocking on CORONET"
    measure: equipment
    set: {traffic.erlangs: 315}
    vary:
      - {name: load, label: Load, key: optics.trial.load, values: [0.5, 0.6, 0.7, 0.8]}
      - {name: mode, label: Mode, key: optics.trial.mode, values: [tight, bound, loose, free]}
    metrics:
      - {path: blocking.all, label: Blocking, unit: share}
      - {path: blocking.transponders, label: For want of transponders, unit: share}
      - {path: blocking.regenerators, label: For want of regenerators, unit: share}
      - {path: blocking.wavelengths, label: For want of wavelengths, unit: share}
      - {path: overhead, label: Cost above TIGHT, unit: share}
    runs: 10
    quick: {traffic.erlangs: 30, optics.trial.requests: 500}
    claims:
      - {says: BOUND costs little more than TIGHT, metric: overhead, at: {load: 0.5, mode: bound}, paper: 0.88%, within: 0.005}
      - says: FREE costs much more
        metric: overhead
        at: {load: 0.5, mode: free}
        paper: 40.37%
        within: 0.1
        reason: The figure is the cost of the idle channels on the links in use, and so depends on the 15 cities, which the text does not name.
      - {says: FREE blocks least, at: {mode: [tight, bound, loose]}, ratio_to: {mode: free}, above: 1}
      - {says: BOUND blocks less than TIGHT, at: {mode: bound}, ratio_to: {mode: tight}, below: 1}
      - says: BOUND blocks less than LOOSE
        at: {mode: bound}
        ratio_to: {mode: loose}
        below: 1
        reason: Our plans have few gaps below their highest wavelengths, so BOUND gains few channels; the cities differ too.
      - says: In FREE, most blocking is for want of transponders
        metric: blocking.transponders
        at: {mode: free, load: [0.7, 0.8]}
        ratio_to: {metric: blocking.all}
        above: 0.5
        reason: Our FREE mode still runs short of regenerators first, which may be a matter of the cities chosen.
      - says: In TIGHT, little is
        metric: blocking.transponders
        at: {mode: tight, load: [0.7, 0.8]}
        ratio_to: {metric: blocking.all}
        below: 0.33
      - says: LOOSE blocks more for want of wavelengths than BOUND
        metric: blocking.wavelengths
        at: {mode: loose}
        ratio_to: {mode: bound}
        above: 1
