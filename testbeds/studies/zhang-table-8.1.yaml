version: 1
title: How many demand matrices a customer's ports allow
citation: >-
  Xiaolan Zhang, "Resource Management for Dynamic Optical Networks", PhD dissertation,
  University of Illinois at Urbana-Champaign, 2011

scenario: coronet

experiments:
  - name: counts
    title: "Table 8.1: all, maximal and reduced demand matrices"
    measure: matrices
    vary:
      - name: ports
        label: Ports at four nodes
        cases:
          1-1-1-0: {service.ports: {Albany: 1, Boston: 1, Chicago: 1}}
          2-2-2-0: {service.ports: {Albany: 2, Boston: 2, Chicago: 2}}
          3-3-3-0: {service.ports: {Albany: 3, Boston: 3, Chicago: 3}}
          4-4-4-0: {service.ports: {Albany: 4, Boston: 4, Chicago: 4}}
          5-5-5-0: {service.ports: {Albany: 5, Boston: 5, Chicago: 5}}
          6-6-6-0: {service.ports: {Albany: 6, Boston: 6, Chicago: 6}}
          7-7-7-0: {service.ports: {Albany: 7, Boston: 7, Chicago: 7}}
          8-8-8-0: {service.ports: {Albany: 8, Boston: 8, Chicago: 8}}
          9-9-9-0: {service.ports: {Albany: 9, Boston: 9, Chicago: 9}}
          10-10-10-0: {service.ports: {Albany: 10, Boston: 10, Chicago: 10}}
          15-15-15-0: {service.ports: {Albany: 15, Boston: 15, Chicago: 15}}
          20-20-20-0: {service.ports: {Albany: 20, Boston: 20, Chicago: 20}}
          25-25-25-0: {service.ports: {Albany: 25, Boston: 25, Chicago: 25}}
          30-30-30-0: {service.ports: {Albany: 30, Boston: 30, Chicago: 30}}
          35-35-35-0: {service.ports: {Albany: 35, Boston: 35, Chicago: 35}}
          40-40-40-0: {service.ports: {Albany: 40, Boston: 40, Chicago: 40}}
          5-5-5-1: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 1}}
          5-5-5-2: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 2}}
          5-5-5-3: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 3}}
          5-5-5-4: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 4}}
          5-5-5-5: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 5}}
          5-5-5-6: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 6}}
          5-5-5-7: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 7}}
          5-5-5-8: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 8}}
          5-5-5-9: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 9}}
          5-5-5-10: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 10}}
          5-5-5-11: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 11}}
          5-5-5-12: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 12}}
          5-5-5-13: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 13}}
          5-5-5-14: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 14}}
          5-5-5-15: {service.ports: {Albany: 5, Boston: 5, Chicago: 5, Dallas: 15}}
          2-1-1-0: {service.ports: {Albany: 2, Boston: 1, Chicago: 1}}
          3-2-2-0: {service.ports: {Albany: 3, Boston: 2, Chicago: 2}}
          4-3-3-0: {service.ports: {Albany: 4, Boston: 3, Chicago: 3}}
          5-4-4-0: {service.ports: {Albany: 5, Boston: 4, Chicago: 4}}
          3-2-2-1: {service.ports: {Albany: 3, Boston: 2, Chicago: 2, Dallas: 1}}
    metrics:
      - {path: reduced, label: Reduced matrices}
    runs: 1
    claims:
      - says: All matrices, but for the empty one
        metric: total
        paper: [3, 10, 22, 41, 68, 105, 153, 214, 289, 380, 1123, 2485, 4653, 7815, 12158, 17870, 239, 512, 863, 1247, 1619, 1933, 2179,
                2353, 2469, 2538, 2577, 2596, 2605, 2608, 2609, 4, 12, 26, 47, 39]
        within: 0
      - says: Maximal matrices
        metric: maximal
        paper: [3, 4, 6, 7, 9, 10, 12, 13, 15, 16, 24, 31, 39, 46, 54, 61, 21, 42, 52, 79, 73, 100, 88, 100, 86, 89, 77, 77, 71, 71, 69,
                2, 4, 5, 7, 8]
        within: 0
      - says: Reduced matrices
        paper: [3, 1, 3, 1, 3, 1, 3, 1, 3, 1, 3, 1, 3, 1, 3, 1, 3, 21, 10, 55, 21, 66, 15, 45, 10, 28, 6, 15, 3, 6, 1, 1, 3, 1, 3, 3]
        within: 0
