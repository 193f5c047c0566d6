# A move that takes longer than setup_timeout must get more time, or it is tried for ever.
version: 1
seed: 44429
domains:
  - {name: a, network: {links: [{between: [a0, a1], km: 100}, {between: [a1, a2], km: 100}, {between: [a2, a3], km: 700}, {between: [a3, a4], km: 100}, {between: [a4, a5], km: 0}, {between: [a5, a0], km: 0}, {between: [a0, a5], km: 100}, {between: [a1, a5], km: 700}, {between: [a2, a3], km: 700}, {between: [a3, a4], km: 0}]}}
borders: []
risk_groups: [{name: duct, links: [[a2, a3], [a2, a3]]}]
layer: translucent
control: {in_fibre: false, crankback: 3, switching: 20ms, detection: 50ms, setup_timeout: 50ms, pcep: {timeout: 1s}, lsa: {}, rsvp: {restart_time: 0}}
rerouting: {every: 100ms, after_repair: true, congestion: {load: 0, every: 50ms}}
connections: [
  {id: c11, from: a3, to: a2, at: 135ms, for: 0, direction: bidirectional}]
faults: [
  {at: 281ms, drain: [a4, a3], for: 0}]
