version: 1
name: cost239-11
source: "XLRON, github.com/micdoh/XLRON at 158ef03f22d1, file xlron/data/topologies/cost239_ptrnet_real_undirected.json"
licence: MIT
nodes:
  - "0"
  - "1"
  - "2"
  - "3"
  - "4"
  - "5"
  - "6"
  - "7"
  - "8"
  - "9"
  - "10"
links:
  - {between: ["0", "1"], km: 1310}
  - {between: ["0", "2"], km: 760}
  - {between: ["0", "3"], km: 390}
  - {between: ["0", "6"], km: 740}
  - {between: ["1", "2"], km: 550}
  - {between: ["1", "4"], km: 390}
  - {between: ["1", "7"], km: 450}
  - {between: ["2", "3"], km: 660}
  - {between: ["2", "4"], km: 210}
  - {between: ["2", "5"], km: 390}
  - {between: ["3", "6"], km: 340}
  - {between: ["3", "7"], km: 1090}
  - {between: ["3", "9"], km: 660}
  - {between: ["4", "5"], km: 294}
  - {between: ["4", "7"], km: 220}
  - {between: ["4", "10"], km: 900}
  - {between: ["5", "6"], km: 350}
  - {between: ["5", "7"], km: 730}
  - {between: ["5", "8"], km: 350}
  - {between: ["6", "8"], km: 560}
  - {between: ["6", "9"], km: 320}
  - {between: ["7", "8"], km: 600}
  - {between: ["7", "10"], km: 820}
  - {between: ["8", "9"], km: 730}
  - {between: ["8", "10"], km: 320}
  - {between: ["9", "10"], km: 820}
