# Three domains of ROADMs in a ring round the world. The border links, the
# capacities and the traffic are illustrative. Follow a connection as it leaves
# a cut fibre and comes back to it:
#   orchestrator run transparent --engine virtual --explain coast
version: 1
description: Three domains of ROADMs, one wavelength through each, with reversion after a repair

domains:
  - {name: us, network: nsfnet}
  - {name: eu, network: nobel-eu}
  - {name: jp, network: jpn12}

borders:
  - [us/Princeton, eu/London]
  - [us/Washington, eu/Paris]
  - [us/Seattle, jp/Sapporo]
  - [us/Palo-Alto, jp/Tokyo]
  - [eu/Warsaw, jp/Sapporo]
  - [eu/Athens, jp/Hakata]

# A connection keeps one wavelength through a domain, and may change it at a border.
layer: transparent
capacity: {channels: 32}

# A restored connection goes back once its first route has been usable for a second.
recovery: {scheme: restore, revert: true, wait_to_restore: 1s}

traffic: {erlangs: 80, holding: 2s}

connections:
  - {id: coast, from: us/San-Diego, to: us/Atlanta, at: 0s}
  - {id: osaka-madrid, from: jp/Osaka, to: eu/Madrid, at: 0s}

faults:
  - {at: 3s, cut: [us/San-Diego, us/Houston], for: 2s}

duration: 10s
