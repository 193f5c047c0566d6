# Four national research networks with GEANT as their transit domain. The five
# networks are real, as mapped around 2012. The border links, the capacities and
# the traffic are illustrative: they describe no operator's network.
version: 1
description: GEANT as transit for DFN, RENATER, GARR and RedIRIS, over illustrative border links

domains:
  - {name: geant, network: geant2012}
  - {name: dfn, network: dfn}
  - {name: renater, network: renater2010}
  - {name: garr, network: garr201201}
  - {name: rediris, network: rediris}

# Two links each, so that one can fail. GEANT's nodes are named by country.
borders:
  - [dfn/FRA, geant/DE]            # Frankfurt
  - [dfn/POT, geant/PL]            # Potsdam
  - [renater/Paris, geant/FR]
  - [renater/Lyon, geant/CH]
  - [garr/MI-2, geant/IT]          # Milan
  - [garr/PD, geant/AT]            # Padua
  - [rediris/Nacional, geant/ES]   # Madrid
  - [rediris/Cataluna, geant/FR]   # Barcelona

capacity: {channels: 40}

routing: {policy: aspf, interdomain: nE2E}

# Four requests in five leave their domain, and most of those cross GEANT.
traffic: {erlangs: 100, holding: 2s}

# Advertise a link only when a tenth of its channels have changed. This saves
# two control messages in three, at the price of staler views.
control:
  lsa: {threshold: 0.1}

connections:
  - {id: berlin-seville, from: dfn/TUB, to: rediris/Andalucia, at: 0s}
  - {id: rennes-rome, from: renater/Rennes, to: garr/RM-2, at: 0s}

faults:
  # Inside the transit domain: GEANT's entry borders repair this on their own.
  - {at: 3s, cut: [geant/CH, geant/IT], for: 2s}
  # A border link: its traffic moves to DFN's other border.
  - {at: 6s, cut: [dfn/FRA, geant/DE], for: 2s}

duration: 10s
