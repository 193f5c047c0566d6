# orchestrator chaos release-interdomain.yaml --exhaustive messages --depth 2
version: 1
description: A release across two domains, and one of a connection that took the freed channel from the other end
engine: virtual
# A packet takes longer on these links than a switch takes to set, so that the two can race.
domains:
  - {name: west, network: {links: [{between: [A, B], km: 1000}]}}
  - {name: east, network: {links: [{between: [X, Z], km: 1000}]}}
borders: [{between: [B, X], km: 1000}]
capacity: {channels: 1}
connections:
  - {id: c1, from: A, to: Z, for: 500ms}
  - {id: c2, from: X, to: B, at: 1500ms, for: 500ms}
# Short soft-state and restart timers let a run outlast them all at little cost.
control: {setup_timeout: 1s, rsvp: {refresh: 2s, restart_time: 2s, transmissions: 6}, pcep: {keepalive: 2s}}
# Acknowledgements and the queries before a set-up are left undisturbed. To add them: --set chaos.search=null
chaos: {search: {except: [rsvp.ack, pcep.open, pcep.pcreq, pcep.pcrep]}}
