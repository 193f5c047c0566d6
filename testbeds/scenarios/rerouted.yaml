# Connections move without losing light: for blocked requests, for maintenance, and back again.
#   orchestrator run rerouted --engine virtual --explain c1
version: 1
description: NSFNET in which a PCE makes room, head ends shorten routes, and a link is drained

domains:
  - {name: nsf, network: nsfnet}

layer: transparent
capacity: {channels: 12}

rerouting:
  on_block: g-mbbr
  after_repair: true
  reoptimise: {when: departed, every: 40, hitless: true}

control: {lsa: {min_interval: 100ms}}

traffic: {erlangs: 80, holding: 3s}

connections:
  - {id: c1, from: San-Diego, to: Atlanta}

faults:
  - {at: 1s, drain: [San-Diego, Houston], for: 2s}

duration: 10s
expect: [availability == 1]
