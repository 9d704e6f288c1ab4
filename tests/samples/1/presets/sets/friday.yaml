version: 1
name: Friday
steps:
  - { preset: sample, morph: 0 }
  - { preset: default, morph: 16 }
