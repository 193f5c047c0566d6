version: 1
name: rediris
source: "The Internet Topology Zoo (Knight et al., 2011), github.com/mroughan/InternetTopologyZoo at a725bbc4763b, file gml/Rediris.gml"
licence: CC-BY-4.0
nodes:
  - {name: Navarra, lat: 42.81687, lon: -1.64323}
  - {name: Rioja, lat: 42.46667, lon: -2.45}
  - {name: Cantabria, lat: 43.46472, lon: -3.80444}
  - {name: Pais Vasco, lat: 43, lon: -2.75}
  - {name: Baleares, lat: 39.56939, lon: 2.65024}
  - {name: Valencia, lat: 39.46975, lon: -0.37739}
  - {name: Aragon, lat: 41.65606, lon: -0.87734}
  - {name: Cataluna, lat: 41.38879, lon: 2.15899}
  - {name: Murcia, lat: 37.98333, lon: -1.11667}
  - {name: Galacia, lat: 42.88052, lon: -8.54569}
  - {name: Asturias, lat: 43.36029, lon: -5.84476}
  - {name: Extremadura, lat: 38.88333, lon: -6.96667}
  - {name: Andalucia, lat: 37.37722, lon: -5.98694}
  - {name: "Canarias (las palmas)", lat: 28.1, lon: -15.41667}
  - {name: "Canarias (tenerife)", lat: 28.48333, lon: -16.31667}
  - {name: Castilla La Mancha, lat: 38.98333, lon: -3.93333}
  - {name: Nacional, lat: 40.4165, lon: -3.70256}
  - {name: Madrid, lat: 40.4165, lon: -3.70256}
  - {name: Castilla Y Leon, lat: 41.65, lon: -4.71667}
links:
  - [Navarra, Pais Vasco]
  - [Navarra, Aragon]
  - [Rioja, Castilla Y Leon]
  - [Rioja, Aragon]
  - [Cantabria, Asturias]
  - [Cantabria, Pais Vasco]
  - [Pais Vasco, Galacia]
  - [Pais Vasco, Nacional]
  - [Baleares, Valencia]
  - [Baleares, Cataluna]
  - [Baleares, Cataluna]
  - [Valencia, Murcia]
  - [Valencia, Andalucia]
  - [Valencia, Nacional]
  - [Valencia, Cataluna]
  - [Aragon, Nacional]
  - [Aragon, Cataluna]
  - [Cataluna, Nacional]
  - [Murcia, Andalucia]
  - [Galacia, Nacional]
  - [Galacia, Asturias]
  - [Galacia, Castilla Y Leon]
  - [Extremadura, Nacional]
  - [Extremadura, Andalucia]
  - [Andalucia, "Canarias (las palmas)"]
  - [Andalucia, Castilla La Mancha]
  - [Andalucia, Nacional]
  - ["Canarias (las palmas)", "Canarias (tenerife)"]
  - ["Canarias (tenerife)", Nacional]
  - [Castilla La Mancha, Nacional]
  - [Nacional, Madrid]
  - [Nacional, Castilla Y Leon]
