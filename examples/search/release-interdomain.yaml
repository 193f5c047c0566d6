# orchestrator chaos release-interdomain.yaml --exhaustive messages --depth 2
version: 1
description: A release across two domains, and one of a connection that took the freed channel from the other end
engine: virtual
domains:
  - {name: west, network: {links: [{between: [A, B], km: 100}]}}
  - {name: east, network: {links: [{between: [X, Z], km: 100}]}}
borders: [{between: [B, X], km: 100}]
capacity: {channels: 1}
connections:
  - {id: c1, from: A, to: Z, for: 500ms}
  - {id: c2, from: X, to: B, at: 1500ms, for: 500ms}
# Short soft-state and restart timers let a run outlast them all at little cost.
control: {setup_timeout: 1s, rsvp: {refresh: 2s, restart_time: 2s, transmissions: 6}, pcep: {keepalive: 2s}}
# Acknowledgements are left undisturbed, which saves two thirds of the runs. To add them: --set chaos.search=null
chaos: {search: {except: rsvp.ack}}
