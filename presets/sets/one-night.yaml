version: 1
name: One night
steps:
  - { preset: default, morph: 8 }
  - { preset: deep-water, morph: 16 }
  - { preset: wildwood, morph: 16 }
  - { preset: gilded, morph: 16 }
  - { preset: night-drive, morph: 8 }
  - { preset: hive-mind, morph: 8 }
  - { preset: warehouse, morph: 1 }
  - { preset: event-horizon, morph: 4 }
  - { preset: peak-time, morph: 0 }
  - { preset: white-tie, morph: 4 }
