version: 1
title: The capacities of two domains under IS, GS and NS
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

# Figure 7.1, with an Erlang for each ordered pair. The means are the totals of Tables 7.1 and 7.2, 1491 and 2496.
scenario:
  domains:
    - {name: nsf, network: nsfnet, mean_channels: 71}
    - {name: arpa, network: arpanet, mean_channels: 78}
  borders:
    - [nsf/Palo-Alto, arpa/San Francisco]
    - [nsf/Princeton, arpa/Washington]
    - [nsf/Houston, arpa/Houston]
  capacity: {dimension: sd, erlangs: 1122, load: 1}

experiments:
  - name: capacities
    title: "Tables 7.1 and 7.2: the channels of each link"
    measure: capacity
    vary:
      - {name: plan, label: Dimensioning, key: capacity.external, values: [IS, GS, NS]}
    runs: 1
    claims:
      - says: The 21 links of NSFNET
        metric: domains.nsf.channels.*
        within: 4
        paper: [
          # IS
          60, 31, 75, 79, 108, 126, 65, 104, 80, 43, 92, 44, 36, 84, 34, 21, 82, 90, 122, 49, 66,
          # GS
          65, 38, 68, 62, 94, 114, 57, 88, 105, 57, 96, 45, 38, 91, 45, 31, 62, 113, 97, 49, 76,
          # NS
          74, 37, 70, 61, 91, 112, 52, 79, 119, 66, 97, 42, 38, 94, 48, 34, 48, 117, 86, 47, 79,
          ]
      - says: The 32 links of ARPANET
        metric: domains.arpa.channels.*
        within: 4
        paper: [
          # IS
          26, 71, 144, 93, 48, 123, 89, 55, 29, 116, 118, 127, 145, 135, 49, 10, 41, 42, 67, 50, 100, 68, 205, 63, 38, 65, 34, 36, 31, 167, 65, 46,
          # GS
          26, 67, 116, 93, 48, 114, 78, 53, 40, 95, 80, 81, 126, 166, 59, 19, 52, 56, 111, 82, 91, 99, 153, 80, 48, 91, 45, 39, 60, 119, 62, 47,
          # NS
          26, 64, 118, 96, 51, 115, 81, 51, 37, 92, 75, 90, 125, 165, 60, 17, 51, 51, 106, 75, 101, 96, 172, 80, 48, 84, 46, 37, 55, 124, 61, 46,
          ]
