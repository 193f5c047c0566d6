version: 1
title: Reallocating spare capacity, where every link is upgraded
citation: >-
  Lu Shen, Xi Yang and Byrav Ramamurthy, "A load-balancing spare capacity reallocation approach in
  service-rich SONET metro mesh networks", 2004

# Section 4, on a network with the paper's 24 nodes and 86 one-way links. Each of its figures is from one run.
scenario:
  domains: [{name: us, network: usnet24}]
  capacity: {channels: 48}
  traffic: {classes: sonet}
  recovery: {scheme: spp, reallocate: glb-scr}

experiments:
  - name: table-2
    title: "Table 2: uniform upgrades of 48 from 48"
    measure: {upgrade: {step: 48, stages: 6}}
    set: {capacity.channels: 48}
    vary:
      - {name: method, label: Reallocation, key: recovery.reallocate, values: [ssr, glb-scr]}
    metrics:
      - {path: mean_established, label: "Established, mean of six stages", unit: STS-1}
    runs: 20
    claims:
      - says: Units established at each stage
        metric: established.*
        paper: [504, 1026, 1432, 2028, 2480, 3250, 508, 1038, 1508, 2158, 2480, 3308]
        within: 15%
        reason: &one-run >-
          A stage ends at the first request that is blocked for good, so one run can lie far from the
          mean. The paper has one run, and takes its working routes by a method that it only cites.
      - says: GLB-SCR establishes more than SSR
        at: {method: glb-scr}
        ratio_to: {method: ssr}
        paper: 1.024
        above: 1
      - says: It reallocates more often
        metric: mean_triggers
        at: {method: glb-scr}
        ratio_to: {method: ssr}
        above: 1

  - name: table-3
    title: "Table 3: uniform upgrades of 192 from 192"
    measure: {upgrade: {step: 192, stages: 6}}
    set: {capacity.channels: 192}
    vary:
      - {name: method, label: Reallocation, key: recovery.reallocate, values: [ssr, glb-scr]}
    metrics:
      - {path: mean_established, label: "Established, mean of six stages", unit: STS-1}
    runs: 10
    claims:
      - says: Units established at each stage
        metric: established.*
        paper: [2036, 4855, 7475, 9969, 12105, 14661, 2143, 4870, 7475, 9985, 12133, 14682]
        within: 15%
        reason: *one-run
      - says: GLB-SCR establishes more than SSR
        at: {method: glb-scr}
        ratio_to: {method: ssr}
        paper: 1.01
        above: 1
      - says: It reallocates more often
        metric: mean_triggers
        at: {method: glb-scr}
        ratio_to: {method: ssr}
        above: 1
