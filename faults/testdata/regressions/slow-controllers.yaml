# Queues outlast every time-out of a set-up, with no fault at all.
version: 1
domains: [{name: d, network: {grid: 2x3}}]
capacity: {channels: 3}
traffic: {erlangs: 14, holding: 600ms, requests: 150}
control: {processing: 30ms}
