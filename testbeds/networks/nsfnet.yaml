version: 1
name: nsfnet
source: "TopoHub, github.com/piotrjurkiewicz/topohub at db1a31247ffd, file data/sndlib/nobel-us.json"
licence: "MIT; the data comes from SNDlib"
nodes:
  - {name: Palo-Alto, lat: 37.25, lon: -122.07}
  - {name: San-Diego, lat: 32.42, lon: -117.08}
  - {name: Boulder, lat: 40, lon: -105.16}
  - {name: Washington, lat: 38.52, lon: -77.02}
  - {name: Atlanta, lat: 33.44, lon: -84.23}
  - {name: Urbana-Champaign, lat: 40.06, lon: -88.14}
  - {name: Ann-Arbor, lat: 42.16, lon: -83.43}
  - {name: Lincoln, lat: 40.47, lon: -96.42}
  - {name: Princeton, lat: 40.21, lon: -74.39}
  - {name: Ithaca, lat: 42.26, lon: -76.3}
  - {name: Pittsburgh, lat: 40.26, lon: -79.58}
  - {name: Houston, lat: 29.45, lon: -95.21}
  - {name: Salt-Lake-City, lat: 40.39, lon: -111.55}
  - {name: Seattle, lat: 47.33, lon: -122.24}
links:
  - {between: [Palo-Alto, Seattle], km: 1121.25}
  - {between: [San-Diego, Seattle], km: 1714.87}
  - {between: [Urbana-Champaign, Seattle], km: 2833.58}
  - {between: [Palo-Alto, San-Diego], km: 704.13}
  - {between: [Palo-Alto, Salt-Lake-City], km: 975.47}
  - {between: [San-Diego, Houston], km: 2108.66}
  - {between: [Boulder, Salt-Lake-City], km: 544.51}
  - {between: [Ann-Arbor, Salt-Lake-City], km: 2348.18}
  - {between: [Boulder, Houston], km: 1482.54}
  - {between: [Boulder, Lincoln], km: 743.65}
  - {between: [Urbana-Champaign, Pittsburgh], km: 727.69}
  - {between: [Urbana-Champaign, Lincoln], km: 703.96}
  - {between: [Ann-Arbor, Ithaca], km: 587.33}
  - {between: [Ann-Arbor, Princeton], km: 786.74}
  - {between: [Washington, Ithaca], km: 420.43}
  - {between: [Ithaca, Pittsburgh], km: 353.07}
  - {between: [Washington, Princeton], km: 294.05}
  - {between: [Princeton, Pittsburgh], km: 440.66}
  - {between: [Washington, Houston], km: 1952.11}
  - {between: [Atlanta, Pittsburgh], km: 863.79}
  - {between: [Atlanta, Houston], km: 1131.68}
