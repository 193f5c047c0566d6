version: 1
title: The restoration storm
citation: Signalling overhead, in the protocols of RFC 2961, RFC 3473, RFC 3630, RFC 4920 and RFC 5440

# All but a few connections last until the cut, and there is room to restore every one.
scenario:
  engine: virtual
  domains: [{name: nsf, network: nsfnet}]
  capacity: {channels: 2000}
  traffic: {holding: 100h}
  faults: [{at: 15s, cut: [San-Diego, Houston]}]
  duration: 30s

experiments:
  - name: cut
    title: One cut, which hits about one connection in seven
    vary:
      - name: connections
        label: Connections in the network
        cases:
          100: {traffic.requests: 100, traffic.erlangs: 3600000}
          500: {traffic.requests: 500, traffic.erlangs: 18000000}
          1000: {traffic.requests: 1000, traffic.erlangs: 36000000}
          2000: {traffic.requests: 2000, traffic.erlangs: 72000000}
      - {name: processing, label: Time for a message, key: control.processing, values: [50us, 200us, 1ms]}
    metrics:
      - restoration.outage_ms.p50
      - restoration.outage_ms.p99
      - {path: restoration.affected, label: Connections cut}
      - restoration.lost
    runs: 8
