# The smallest scenario with everything in it. Copy it and change things:
#   orchestrator new mine --from tiny
#
#       west              east
#    A ----- B ======== X ----- Z
#            |          |     /
#            C ======== Y ---'         (== joins the domains)
version: 1
description: Two domains of three nodes, one connection and one cut, to learn on

# A domain runs its own link-state protocol and hides its inside from the rest.
domains:
  - name: west
    network:
      nodes: [A, B, C]
      links:
        - {between: [A, B], km: 100}
        - {between: [B, C], km: 120}
  - name: east
    network:
      nodes: [X, Y, Z]
      links:
        - {between: [X, Y], km: 120}
        - {between: [X, Z], km: 100}
        - {between: [Y, Z], km: 150}

# The links between domains. A node is domain/name, or its name if that is unique.
borders:
  - {between: [west/B, east/X], km: 400}
  - {between: [west/C, east/Y], km: 500}

capacity: {channels: 4} # on every link, in each direction

# A named connection is reported in the result. This one takes A, B, X, Z.
connections:
  - {id: c1, from: west/A, to: east/Z, at: 200ms}

# The cut is never repaired, so c1 must find another way.
faults:
  - {at: 1s, cut: [west/B, east/X]}

duration: 2s

# The run exits with status 1 unless these hold. The keys are those of --json.
expect:
  - connections.c1.state == up
  - restoration.lost == 0
