# The 40 Gbit/s system of Zhang's dissertation. Its "miles" are 0.75 of these km, so the reach of 932
# is 1242.67 and a wavelength costs 0.0525 a km. The pools and the load are illustrative.
#   orchestrator plan capacity coronet
#   orchestrator plan service coronet
version: 1
description: CORONET with a limited reach, regenerators and transponders, and a cut

domains:
  - {name: us, network: coronet-conus}

layer: translucent
capacity: {channels: 80}
routing: {wavelength: random}   # on stale views, first fit would have all head ends choose the same one
optics:
  reach_km: 1242.67
  transponders: 12
  regenerators: 6
  cost: {transponder: 100, regenerator: 150, km: 0.0525}

# The dissertation does not name its 15 large cities. These are the network's largest, by the census of 2010.
traffic:
  erlangs: 50
  holding: 4s
  matrix:
    each: uniform
    among: [New York, Los Angeles, Chicago, Houston, Philadelphia, Phoenix, San Antonio, San Diego, Dallas, San Jose,
            Jacksonville, San Francisco, Austin, Columbus, Charlotte]

# The customer of its chapter 8.
service:
  ports: {Chicago: 2, New York: 3, San Diego: 2}

faults:
  - {at: 6s, cut: [El Paso, Tucson], for: 2s}

duration: 10s
