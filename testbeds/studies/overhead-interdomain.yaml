version: 1
title: CSR, E2E and nE2E in a chain of 2 to 10 domains
citation: Signalling overhead, in the protocols of RFC 2961, RFC 3473, RFC 3630, RFC 4920 and RFC 5440

# NSFNET and ARPANET take turns. Two links, too large to fill, join each to the next.
scenario:
  engine: virtual
  capacity: {channels: 16, border_channels: 64}
  traffic: {holding: 10s}
  control: {lsa: {threshold: 0.25}}

experiments:
  - name: domains
    title: 40 Erlangs inside each domain, and 40 between them in all
    vary:
      - name: domains
        label: Domains
        cases:
          2:
            traffic.erlangs: {internal: 80, external: 40}
            traffic.requests: 720
            traffic.warmup: 360
            domains: [
              &a {name: a, network: nsfnet}, &b {name: b, network: arpanet}]
            borders: [
              &ab1 [a/Princeton, b/Washington], &ab2 [a/Houston, b/Houston]]
          4:
            traffic.erlangs: {internal: 160, external: 40}
            traffic.requests: 1200
            traffic.warmup: 600
            domains: [
              *a, *b,
              &c {name: c, network: nsfnet}, &d {name: d, network: arpanet}]
            borders: [
              *ab1, *ab2,
              &bc1 [b/Portland, c/Seattle], &bc2 [b/San Diego, c/San-Diego],
              &cd1 [c/Princeton, d/Washington], &cd2 [c/Houston, d/Houston]]
          6:
            traffic.erlangs: {internal: 240, external: 40}
            traffic.requests: 1680
            traffic.warmup: 840
            domains: [
              *a, *b, *c, *d,
              &e {name: e, network: nsfnet}, &f {name: f, network: arpanet}]
            borders: [
              *ab1, *ab2, *bc1, *bc2, *cd1, *cd2,
              &de1 [d/Portland, e/Seattle], &de2 [d/San Diego, e/San-Diego],
              &ef1 [e/Princeton, f/Washington], &ef2 [e/Houston, f/Houston]]
          10:
            traffic.erlangs: {internal: 400, external: 40}
            traffic.requests: 2640
            traffic.warmup: 1320
            domains: [
              *a, *b, *c, *d, *e, *f,
              &g {name: g, network: nsfnet}, &h {name: h, network: arpanet},
              &i {name: i, network: nsfnet}, &j {name: j, network: arpanet}]
            borders: [
              *ab1, *ab2, *bc1, *bc2, *cd1, *cd2, *de1, *de2, *ef1, *ef2,
              &fg1 [f/Portland, g/Seattle], &fg2 [f/San Diego, g/San-Diego],
              &gh1 [g/Princeton, h/Washington], &gh2 [g/Houston, h/Houston],
              &hi1 [h/Portland, i/Seattle], &hi2 [h/San Diego, i/San-Diego],
              &ij1 [i/Princeton, j/Washington], &ij2 [i/Houston, j/Houston]]
      - {name: routing, key: routing.interdomain, values: [CSR, E2E, nE2E]}
    metrics:
      - requests.by_class.inter.blocking
      - {path: fairness, label: "Fairness of the domains' penalties (Jain's index)"}
      - setup_ms.p99
      - {path: overhead.by_scope.inter.bytes, label: Control traffic across borders}
    runs: 5
    quick: {traffic.requests: 400}
