# The two-domain network of Zhang, "Resource Management for Dynamic Optical
# Networks" (2011), Figure 7.1. Try another way of choosing borders:
#   orchestrator run two-domain --set routing.interdomain=CSR
version: 1
description: NSFNET and ARPANET under load, with a busy fibre cut and repaired

# Each domain runs its own link-state protocol and hides its inside from the other.
domains:
  - {name: nsf, network: nsfnet}
  - {name: arpa, network: arpanet}

# A border link is as long as the distance between its ends, unless it says otherwise.
borders:
  - [nsf/Palo-Alto, arpa/San Francisco]
  - [nsf/Princeton, arpa/Washington]
  - [nsf/Houston, arpa/Houston]

# Channels on every link, in each direction. Half of all requests cross one of
# just three border links, so those fill up first.
capacity: {channels: 48}

# CSR leaves a domain by its nearest border. E2E asks the borders for path
# lengths and takes the shortest sum. nE2E first divides each length by the
# mean path length of its domain.
routing: {policy: aspf, interdomain: nE2E}

# After a failure, each head end looks for a new route on its own.
recovery: {scheme: restore}

# Poisson requests between all pairs of nodes. Erlangs is the mean number of
# connections wanted at once, so 280 / 2s = 140 requests arrive each second.
traffic: {erlangs: 280, holding: 2s}

# Named connections are reported one by one. These last until the end.
connections:
  - {id: c1, from: nsf/Seattle, to: arpa/Atlanta, at: 0s}
  - {id: c2, from: nsf/San-Diego, to: nsf/Atlanta, at: 0s}

faults:
  - {at: 5s, cut: [nsf/San-Diego, nsf/Houston], for: 2s}

duration: 10s
