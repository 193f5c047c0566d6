version: 1
name: jpn12
source: "XLRON, github.com/micdoh/XLRON at 158ef03f22d1, file xlron/data/topologies/japan12_undirected.json"
licence: MIT
nodes:
  - {name: Sapporo, lat: 43.075, lon: 141.34}
  - {name: Sendai, lat: 38.27, lon: 140.85}
  - {name: Tokyo, lat: 35.68, lon: 139.77}
  - {name: Hachioji, lat: 35.66, lon: 139.28}
  - {name: Kanazawa, lat: 36.58, lon: 136.65}
  - {name: Nagano, lat: 36.66, lon: 138.19}
  - {name: Nagoya, lat: 35.149, lon: 136.91}
  - {name: Osaka, lat: 34.67, lon: 135.5}
  - {name: Hiroshima, lat: 34.39, lon: 132.449}
  - {name: Matsuyama, lat: 33.84, lon: 132.75}
  - {name: Hakata, lat: 33.57, lon: 130.35}
  - {name: Naha, lat: 26.21, lon: 127.68}
links:
  - {between: [Sapporo, Sendai], km: 890}
  - {between: [Sapporo, Hachioji], km: 1570}
  - {between: [Sendai, Tokyo], km: 528}
  - {between: [Tokyo, Hachioji], km: 71}
  - {between: [Tokyo, Nagoya], km: 549}
  - {between: [Hachioji, Nagano], km: 376}
  - {between: [Nagano, Kanazawa], km: 378}
  - {between: [Nagano, Nagoya], km: 376}
  - {between: [Nagoya, Osaka], km: 280}
  - {between: [Kanazawa, Osaka], km: 396}
  - {between: [Nagoya, Matsuyama], km: 736}
  - {between: [Osaka, Hiroshima], km: 512}
  - {between: [Hiroshima, Matsuyama], km: 99}
  - {between: [Hiroshima, Hakata], km: 421}
  - {between: [Matsuyama, Naha], km: 1500}
  - {between: [Matsuyama, Hakata], km: 548}
  - {between: [Hakata, Naha], km: 1368}
