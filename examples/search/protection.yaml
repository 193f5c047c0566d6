# orchestrator chaos protection.yaml --exhaustive messages --depth 2
version: 1
description: A switch to a shared backup, in one domain
engine: virtual
# A packet takes longer on these links than a switch takes to set, so that the two can race.
domains:
  - {name: west, network: {links: [{between: [A, B], km: 1000}, {between: [B, C], km: 1000}, {between: [A, C], km: 1000}]}}
capacity: {channels: 1}
connections:
  - {id: c1, from: A, to: C, recovery: spp}
faults: [{at: 500ms, cut: [A, C]}]
# Short soft-state and restart timers let a run outlast them all at little cost.
control: {setup_timeout: 1s, rsvp: {refresh: 2s, restart_time: 2s, transmissions: 6}, pcep: {keepalive: 2s}}
# The first set-up and all acknowledgements are left undisturbed. To add them: --set chaos.search=null
chaos: {search: {from: 500ms, until: 1s, except: rsvp.ack}}
