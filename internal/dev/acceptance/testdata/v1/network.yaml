version: 1
name: ring
nodes:
  - {name: A, lat: 52.5, lon: 13.4}
  - {name: B, lat: 48.1, lon: 11.6}
  - {name: C, lat: 50.1, lon: 8.7}
  - {name: D, lat: 53.6, lon: 10}
links:
  - {between: [A, B], km: 600, channels: 8}
  - {between: [B, C], km: 306.603}
  - {between: [C, D], km: 399.276}
  - {between: [D, A], km: 258.047}
  - {between: [A, C], km: 421.742}
