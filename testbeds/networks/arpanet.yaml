version: 1
name: arpanet
source: "Links as in the studies of Sun-il Kim and Steven Lumetta, University of Illinois, 2006; names, positions and lengths from XLRON, github.com/micdoh/XLRON at 158ef03f22d1, file xlron/data/topologies/arpanet_undirected.json"
licence: "MIT for the names, positions and lengths; the links are plain facts"
nodes:
  - {name: New York, lat: 40.7127281, lon: -74.0060152}
  - {name: Los Angeles, lat: 34.0536909, lon: -118.242766}
  - {name: San Francisco, lat: 37.7792588, lon: -122.4193286}
  - {name: San Diego, lat: 32.7174202, lon: -117.162772}
  - {name: Portland, lat: 45.5202471, lon: -122.674194}
  - {name: Salt Lake City, lat: 40.7596198, lon: -111.886797}
  - {name: Denver, lat: 39.7392364, lon: -104.984862}
  - {name: Oklahoma City, lat: 35.4729886, lon: -97.5170536}
  - {name: Houston, lat: 29.7589382, lon: -95.3676974}
  - {name: Springfield, lat: 39.7990175, lon: -89.6439575}
  - {name: Nashville, lat: 36.1622767, lon: -86.7742984}
  - {name: Minneapolis, lat: 44.9772995, lon: -93.2654692}
  - {name: New Orleans, lat: 29.9759983, lon: -90.0782127}
  - {name: Detroit, lat: 42.3315509, lon: -83.0466403}
  - {name: Atlanta, lat: 33.7489924, lon: -84.3902644}
  - {name: Indianapolis, lat: 39.7683331, lon: -86.1583502}
  - {name: Columbia, lat: 34, lon: -81.03} # corrected, with its three links: the source has the country Colombia
  - {name: Pittsburgh, lat: 40.4416941, lon: -79.9900861}
  - {name: Jacksonville, lat: 30.3321838, lon: -81.655651}
  - {name: Washington, lat: 38.8950368, lon: -77.0365427}
links:
  - {between: [New York, Pittsburgh], km: 759}
  - {between: [Pittsburgh, Detroit], km: 496}
  - {between: [Detroit, Minneapolis], km: 1309}
  - {between: [Minneapolis, Springfield], km: 972}
  - {between: [Springfield, Nashville], km: 714}
  - {between: [Nashville, Oklahoma City], km: 1457}
  - {between: [Oklahoma City, Denver], km: 1216}
  - {between: [Denver, Salt Lake City], km: 895}
  - {between: [Salt Lake City, Portland], km: 1500}
  - {between: [Portland, San Francisco], km: 1292}
  - {between: [San Francisco, Los Angeles], km: 839}
  - {between: [Los Angeles, San Diego], km: 269}
  - {between: [San Diego, Houston], km: 2618}
  - {between: [Houston, New Orleans], km: 766}
  - {between: [New Orleans, Jacksonville], km: 1216}
  - {between: [Jacksonville, Atlanta], km: 689}
  - {between: [Atlanta, Indianapolis], km: 1031}
  - {between: [Indianapolis, Columbia], km: 1180}
  - {between: [Columbia, Washington], km: 976}
  - {between: [Washington, New York], km: 493}
  - {between: [Houston, Nashville], km: 1500}
  - {between: [Springfield, Houston], km: 1540}
  - {between: [Nashville, Washington], km: 1365}
  - {between: [Atlanta, New Orleans], km: 1022}
  - {between: [New York, Atlanta], km: 1501}
  - {between: [Washington, Pittsburgh], km: 459}
  - {between: [Jacksonville, Columbia], km: 618}
  - {between: [Denver, Los Angeles], km: 1670}
  - {between: [San Francisco, Salt Lake City], km: 1447}
  - {between: [Portland, Minneapolis], km: 2863}
  - {between: [Detroit, Indianapolis], km: 580}
  - {between: [San Diego, Oklahoma City], km: 2290}
