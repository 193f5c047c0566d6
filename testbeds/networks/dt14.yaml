version: 1
name: dt14
source: "FUSION, github.com/SDNNetSim/FUSION at 973983bc0b82, file data/raw/dt_network.txt"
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
  - "11"
  - "12"
  - "13"
links:
  - {between: ["0", "1"], km: 37}
  - {between: ["0", "2"], km: 41}
  - {between: ["1", "3"], km: 37}
  - {between: ["1", "4"], km: 279}
  - {between: ["2", "3"], km: 84}
  - {between: ["2", "5"], km: 182}
  - {between: ["3", "7"], km: 220}
  - {between: ["4", "6"], km: 115}
  - {between: ["4", "7"], km: 121}
  - {between: ["5", "7"], km: 314}
  - {between: ["5", "9"], km: 353}
  - {between: ["5", "12"], km: 224}
  - {between: ["5", "10"], km: 207}
  - {between: ["6", "7"], km: 161}
  - {between: ["6", "8"], km: 306}
  - {between: ["7", "8"], km: 295}
  - {between: ["7", "9"], km: 257}
  - {between: ["8", "9"], km: 173}
  - {between: ["9", "12"], km: 275}
  - {between: ["10", "12"], km: 189}
  - {between: ["10", "11"], km: 87}
  - {between: ["11", "13"], km: 146}
  - {between: ["12", "13"], km: 181}
