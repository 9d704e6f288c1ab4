version: 1
output:
  monitor: DUMMY1
  windowed: false
