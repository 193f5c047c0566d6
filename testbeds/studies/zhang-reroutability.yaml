version: 1
title: How many connections can be rerouted after a cut
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

# Section 6.2.1. Each link is cut in turn, five holding times after the last, so that every cut meets a steady state.
scenario:
  engine: ideal
  domains: [{name: net, network: arpanet}]
  capacity: {dimension: mean, mean_channels: 120, load: 1}
  traffic: {load: 0.75, holding: 1s}
  duration: 170s
  faults:
    - {at: 10s, cut: [New York, Pittsburgh], for: 1ms}
    - {at: 15s, cut: [Pittsburgh, Detroit], for: 1ms}
    - {at: 20s, cut: [Detroit, Minneapolis], for: 1ms}
    - {at: 25s, cut: [Minneapolis, Springfield], for: 1ms}
    - {at: 30s, cut: [Springfield, Nashville], for: 1ms}
    - {at: 35s, cut: [Nashville, Oklahoma City], for: 1ms}
    - {at: 40s, cut: [Oklahoma City, Denver], for: 1ms}
    - {at: 45s, cut: [Denver, Salt Lake City], for: 1ms}
    - {at: 50s, cut: [Salt Lake City, Portland], for: 1ms}
    - {at: 55s, cut: [Portland, San Francisco], for: 1ms}
    - {at: 60s, cut: [San Francisco, Los Angeles], for: 1ms}
    - {at: 65s, cut: [Los Angeles, San Diego], for: 1ms}
    - {at: 70s, cut: [San Diego, Houston], for: 1ms}
    - {at: 75s, cut: [Houston, New Orleans], for: 1ms}
    - {at: 80s, cut: [New Orleans, Jacksonville], for: 1ms}
    - {at: 85s, cut: [Jacksonville, Atlanta], for: 1ms}
    - {at: 90s, cut: [Atlanta, Indianapolis], for: 1ms}
    - {at: 95s, cut: [Indianapolis, Columbia], for: 1ms}
    - {at: 100s, cut: [Columbia, Washington], for: 1ms}
    - {at: 105s, cut: [Washington, New York], for: 1ms}
    - {at: 110s, cut: [Houston, Nashville], for: 1ms}
    - {at: 115s, cut: [Springfield, Houston], for: 1ms}
    - {at: 120s, cut: [Nashville, Washington], for: 1ms}
    - {at: 125s, cut: [Atlanta, New Orleans], for: 1ms}
    - {at: 130s, cut: [New York, Atlanta], for: 1ms}
    - {at: 135s, cut: [Washington, Pittsburgh], for: 1ms}
    - {at: 140s, cut: [Jacksonville, Columbia], for: 1ms}
    - {at: 145s, cut: [Denver, Los Angeles], for: 1ms}
    - {at: 150s, cut: [San Francisco, Salt Lake City], for: 1ms}
    - {at: 155s, cut: [Portland, Minneapolis], for: 1ms}
    - {at: 160s, cut: [Detroit, Indianapolis], for: 1ms}
    - {at: 165s, cut: [San Diego, Oklahoma City], for: 1ms}

experiments:
  - name: load
    title: "Figure 6.1: reroutability against load, over all single cuts"
    vary:
      - {name: load, key: traffic.load, values: [0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1.0]}
    metrics: [restoration.reroutability]
    runs: 10
    quick: {capacity.mean_channels: 30}
    claims:
      - {says: "At half load, all connections can be rerouted", at: {load: 0.5}, paper: 100%, within: 1%}
      - {says: "Below a load of 0.75, most can", at: {load: [0.6, 0.7]}, above: 50%}
      - says: "From 0.75 on it drops steeply: by more than a quarter at 0.9"
        at: {load: 0.9}
        saving_on: {load: 0.75}
        above: 25%
