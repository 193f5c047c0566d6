version: 1
title: Refresh with and without the reduction of RFC 2961
citation: Signalling overhead, in the protocols of RFC 2961, RFC 3473, RFC 3630, RFC 4920 and RFC 5440

# The connections are made in the first ten seconds, and hardly any ends before the run does.
# Each is then refreshed about four times.
scenario:
  engine: virtual
  domains: [{name: nsf, network: nsfnet}]
  capacity: {channels: 4095}
  traffic: {holding: 100h}
  duration: 130s

experiments:
  - name: connections
    title: Two minutes of refresh, with a period of 30 s
    vary:
      - name: connections
        label: Connections
        cases:
          100: {traffic.requests: 100, traffic.erlangs: 3600000}
          1000: {traffic.requests: 1000, traffic.erlangs: 36000000}
          3000: {traffic.requests: 3000, traffic.erlangs: 108000000}
          10000: {traffic.requests: 10000, traffic.erlangs: 360000000}
      - name: refresh
        label: Refresh by
        cases:
          Path and Resv: {control.rsvp.message_ids: false}
          Srefresh: {}
    metrics:
      - {path: overhead.by_cause.refresh.bytes, label: Refresh traffic}
      - {path: overhead.by_cause.refresh.messages, label: Refresh traffic}
    runs: 3
