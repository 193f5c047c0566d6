# orchestrator chaos setup.yaml --exhaustive messages --depth 2
version: 1
description: A set-up in one domain, and a later one on its first link
engine: virtual
# A packet takes longer on these links than a switch takes to set, so that the two can race.
domains:
  - {name: west, network: {links: [{between: [A, B], km: 1000}, {between: [B, C], km: 1000}]}}
capacity: {channels: 2}
connections:
  - {id: c1, from: A, to: C}
  - {id: c2, from: A, to: B, at: 1500ms}
# Short soft-state and restart timers let a run outlast them all at little cost.
control: {setup_timeout: 1s, rsvp: {refresh: 2s, restart_time: 2s, transmissions: 6}, pcep: {keepalive: 2s}}
# Acknowledgements are left undisturbed. To add them: --set chaos.search=null
chaos: {search: {except: rsvp.ack}}
