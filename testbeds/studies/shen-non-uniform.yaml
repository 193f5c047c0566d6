version: 1
title: Reallocating spare capacity, where the fullest links are upgraded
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
  - name: table-4
    title: "Table 4: non-uniform upgrades of 48 from 48"
    measure: {upgrade: {step: 48, at: [538, 676, 814, 952, 1090]}}
    set: {capacity.channels: 48}
    vary:
      - {name: method, label: Reallocation, key: recovery.reallocate, values: [ssr, glb-scr]}
    metrics:
      - {path: mean_capacity, label: "Network capacity, mean of five samples", unit: STS-1}
    runs: 20
    claims:
      - says: Network capacity at each sample
        metric: capacity.*
        paper: [4416, 4848, 5856, 6384, 6960, 4320, 4704, 5760, 6240, 6576]
        within: 15%
      - says: GLB-SCR needs less capacity than SSR
        at: {method: glb-scr}
        saving_on: {method: ssr}
        paper: 2.9%
        above: 0

  - name: table-5
    title: "Table 5: non-uniform upgrades of 96 from 48"
    measure: {upgrade: {step: 96, at: [605, 810, 1015, 1220, 1425]}}
    set: {capacity.channels: 48}
    vary:
      - {name: method, label: Reallocation, key: recovery.reallocate, values: [ssr, glb-scr]}
    metrics:
      - {path: mean_capacity, label: "Network capacity, mean of five samples", unit: STS-1}
    runs: 20
    claims:
      - says: Network capacity at each sample
        metric: capacity.*
        paper: [5568, 7584, 9120, 9984, 11040, 4992, 6816, 7776, 9792, 10752]
        within: 15%
        reason: The paper has one run, and one upgrade more or less moves a sample by several per cent.
      - says: GLB-SCR needs less capacity than SSR
        at: {method: glb-scr}
        saving_on: {method: ssr}
        paper: 7.9%
        above: 0

  - name: table-6
    title: "Table 6: non-uniform upgrades of 192 from 192"
    measure: {upgrade: {step: 192, at: [2500, 3500, 4500, 5500, 6500]}}
    set: {capacity.channels: 192}
    vary:
      - {name: method, label: Reallocation, key: recovery.reallocate, values: [ssr, glb-scr]}
    metrics:
      - {path: mean_capacity, label: "Network capacity, mean of five samples", unit: STS-1}
    runs: 10
    claims:
      - says: Network capacity at each sample
        metric: capacity.*
        paper: [19584, 23808, 30336, 33204, 35712, 18240, 22656, 28032, 30720, 34944]
        within: 15%
      - says: GLB-SCR needs less capacity than SSR
        at: {method: glb-scr}
        saving_on: {method: ssr}
        paper: 5.7%
        above: 0

  - name: table-7
    title: "Table 7: non-uniform upgrades of 384 from 192"
    measure: {upgrade: {step: 384, at: [2100, 2700, 3300, 3900, 4500]}}
    set: {capacity.channels: 192}
    vary:
      - {name: method, label: Reallocation, key: recovery.reallocate, values: [ssr, glb-scr]}
    metrics:
      - {path: mean_capacity, label: "Network capacity, mean of five samples", unit: STS-1}
    runs: 10
    claims:
      - says: Network capacity at each sample
        metric: capacity.*
        paper: [17280, 22656, 26496, 33792, 41088, 16512, 20736, 24192, 30336, 35712]
        within: 15%
      - says: GLB-SCR needs less capacity than SSR
        at: {method: glb-scr}
        saving_on: {method: ssr}
        paper: 9%
        above: 0

  - name: table-8
    title: "Table 8: non-uniform against uniform upgrades of 48, under GLB-SCR"
    measure: {upgrade: {step: 48, stages: 6, compare: true}}
    metrics:
      - {path: mean_saving, label: Capacity saved, unit: share}
    runs: 10
    claims:
      - says: Non-uniform upgrades need 29% less capacity
        paper: 29%
        within: 15%
        reason: >-
          Our uniform upgrades establish some 15% more than the paper's one run did, which leaves less to save.
