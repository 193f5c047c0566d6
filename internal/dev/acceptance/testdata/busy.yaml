# Three ladders, and a lone node that is a second transit domain. Links are so
# small that set-ups collide. The tests add the connections.
#
#   w1 - w2 - w3 == m1 - m2 - m3 - m4 == e1 - e2 - e3
#   |    |    |     |    |    |    |     |    |    |
#   w4 - w5 - w6 == m5 - m6 - m7 - m8 == e4 - e5 - e6
#             '============ hub ========='
domains:
  - name: west
    network:
      links: [[w1, w2], [w2, w3], [w4, w5], [w5, w6], [w1, w4], [w2, w5], [w3, w6]]
  - name: middle
    network:
      links: [[m1, m2], [m2, m3], [m3, m4], [m5, m6], [m6, m7], [m7, m8], [m1, m5], [m2, m6], [m3, m7], [m4, m8]]
  - name: east
    network:
      links: [[e1, e2], [e2, e3], [e4, e5], [e5, e6], [e1, e4], [e2, e5], [e3, e6]]
  - name: lone
    network: {nodes: [hub], links: []}
borders:
  - [w3, m1]
  - [w6, m5]
  - [m4, e1]
  - [m8, e4]
  - {between: [w6, hub], channels: 1}
  - {between: [hub, e4], channels: 1}
capacity: {channels: 6}
recovery: {revert: true, wait_to_restore: 50ms}
control:
  lsa: {min_interval: 200ms}
faults:
  - {at: 400ms, cut: [w2, w3], for: 200ms}
  - {at: 700ms, cut: [m2, m3], for: 200ms}
  - {at: 1000ms, cut: [e1, e2], for: 200ms}
  - {at: 1300ms, cut: [w3, m1], for: 200ms}
  # No entry border can mend these two pairs, so it must tell the domain before it.
  - {at: 1600ms, cut: [m2, m3], for: 200ms}
  - {at: 1600ms, cut: [m6, m7], for: 200ms}
  - {at: 1900ms, cut: [e2, e3], for: 200ms}
  - {at: 1900ms, cut: [e5, e6], for: 200ms}
