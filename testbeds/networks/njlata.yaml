version: 1
name: njlata
source: "Links as in the studies of Sun-il Kim and Steven Lumetta, University of Illinois, 2006"
licence: None applies to a plain list of links
nodes:
  - "0"
  - "1"
  - "2"
  - "3"
  - "4"
  - "5"
  - "6"
  - "7"
  - "8"
  - "9"
  - "10"
links:
  - ["0", "1"]
  - ["0", "2"]
  - ["0", "4"]
  - ["1", "2"]
  - ["2", "4"]
  - ["3", "7"]
  - ["3", "4"]
  - ["3", "0"]
  - ["4", "6"]
  - ["4", "10"]
  - ["4", "8"]
  - ["5", "0"]
  - ["5", "4"]
  - ["6", "7"]
  - ["7", "5"]
  - ["7", "4"]
  - ["7", "8"]
  - ["7", "0"]
  - ["7", "10"]
  - ["8", "3"]
  - ["9", "8"]
  - ["10", "9"]
  - ["10", "8"]
