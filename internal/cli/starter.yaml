# A scenario for roadmlab. Only `domains` is required. To see every key with
# its default, run it with --out DIR and read DIR/scenario.yaml.
version: 1
seed: 1 # the same seed gives the same requests

# A network is a built-in name (see `orchestrator testbeds`), a file beside this
# one, or written in place. `orchestrator inspect` lists its nodes and links.
domains:
  - {name: core, network: nsfnet}
  - name: metro
    network:
      nodes: [North, South, Campus]
      links:
        - {between: [North, South], km: 40}
        - {between: [North, Campus], km: 25}
        - {between: [South, Campus], km: 30}

# The links between domains. A node is domain/name, or its name if that is unique.
borders:
  - {between: [core/Ithaca, metro/North], km: 80}
  - {between: [core/Princeton, metro/South], km: 60}

layer: opaque                  # or transparent: one wavelength through each domain; or translucent
capacity: {channels: 16}       # on each link, in each direction
routing: {interdomain: nE2E}   # or E2E, or CSR
recovery: {scheme: restore}    # or none; or a guarantee: dpp, spp, dir

# Poisson requests between all pairs of nodes: on average 40 connections wanted
# at once, each for a second.
traffic: {erlangs: 40, holding: 1s}

# Named connections are reported one by one. Add `for` to end one early.
connections:
  - {id: c1, from: core/Ithaca, to: metro/Campus, at: 0s}

# Leave out `for`, and the fibre is never repaired.
faults:
  - {at: 2s, cut: [metro/North, metro/Campus], for: 1s}

duration: 4s

# The run exits with status 1 unless these hold. The keys are those of --json.
expect:
  - requests.blocking < 20%
  - connections.c1.state == up
