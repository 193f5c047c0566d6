version: 1
title: CSR, E2E and nE2E in a chain of 2 to 10 domains
citation: Signalling overhead, in the protocols of RFC 2961, RFC 3473, RFC 3630, RFC 4920 and RFC 5440

# NSFNET and the denser COST 239 take turns, and two links join each to the next.
scenario:
  engine: virtual
  capacity: {channels: 16}
  traffic: {holding: 10s, warmup: 400, requests: 1200}
  control: {lsa: {threshold: 0.1}}

experiments:
  - name: domains
    title: 50 Erlangs inside each domain, and 40 between them in all
    vary:
      - name: domains
        label: Domains
        cases:
          2:
            traffic.erlangs: {internal: 100, external: 40}
            domains: [
              &a {name: a, network: nsfnet}, &b {name: b, network: cost239-11}]
            borders: [
              &ab1 [a/Ithaca, b/0], &ab2 [a/Atlanta, b/1]]
          4:
            traffic.erlangs: {internal: 200, external: 40}
            domains: [
              *a, *b,
              &c {name: c, network: nsfnet}, &d {name: d, network: cost239-11}]
            borders: [
              *ab1, *ab2,
              &bc1 [b/9, c/Seattle], &bc2 [b/10, c/San-Diego],
              &cd1 [c/Ithaca, d/0], &cd2 [c/Atlanta, d/1]]
          6:
            traffic.erlangs: {internal: 300, external: 40}
            domains: [
              *a, *b, *c, *d,
              &e {name: e, network: nsfnet}, &f {name: f, network: cost239-11}]
            borders: [
              *ab1, *ab2, *bc1, *bc2, *cd1, *cd2,
              &de1 [d/9, e/Seattle], &de2 [d/10, e/San-Diego],
              &ef1 [e/Ithaca, f/0], &ef2 [e/Atlanta, f/1]]
          10:
            traffic.erlangs: {internal: 500, external: 40}
            domains: [
              *a, *b, *c, *d, *e, *f,
              &g {name: g, network: nsfnet}, &h {name: h, network: cost239-11},
              &i {name: i, network: nsfnet}, &j {name: j, network: cost239-11}]
            borders: [
              *ab1, *ab2, *bc1, *bc2, *cd1, *cd2, *de1, *de2, *ef1, *ef2,
              &fg1 [f/9, g/Seattle], &fg2 [f/10, g/San-Diego],
              &gh1 [g/Ithaca, h/0], &gh2 [g/Atlanta, h/1],
              &hi1 [h/9, i/Seattle], &hi2 [h/10, i/San-Diego],
              &ij1 [i/Ithaca, j/0], &ij2 [i/Atlanta, j/1]]
      - {name: routing, key: routing.interdomain, values: [CSR, E2E, nE2E]}
    metrics:
      - requests.by_class.inter.blocking
      - {path: fairness, label: "Fairness of the domains' penalties (Jain's index)"}
      - setup_ms.p99
      - {path: overhead.by_scope.inter.bytes, label: Control traffic across borders}
    runs: 5
    quick: {traffic.requests: 400}
