version: 1
ports: {"de/A": 1, "de/B": 2, "de/D": 2}
nonvolatile: true
regenerators: {"de/A": 1, "de/C": 1}
routes:
  - segments:
      - {via: ["de/B", "de/C"], wavelength: 0}
      - {via: ["de/C", "de/D"], wavelength: 0}
  - segments:
      - {via: ["de/B", "de/A"], wavelength: 0}
      - {via: ["de/A", "de/D"], wavelength: 0}
  - segments:
      - {via: ["de/A", "de/D"], wavelength: 0}
  - segments:
      - {via: ["de/A", "de/B"], wavelength: 0}
