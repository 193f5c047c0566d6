# A restarted node must not yield, in contention, a channel that its switch still holds from before.
version: 1
domains:
  - {name: d, network: {links: [{between: [A, B], km: 400}, [A, C], [C, B]]}}
control: {delay_per_km: 10us, processing: 0, switching: 0, detection: 0}
connections:
  - {id: c1, from: A, to: B, at: 0s}
  - {id: c2, from: B, to: A, at: 2s}
faults:
  - {at: 100ms, cut: [A, B], for: 100ms}
  - {at: 103500us, crash: A, for: 500ms}
  - {at: 2s, cut: [A, C]}
