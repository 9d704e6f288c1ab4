version: 1
name: Trails
credit: Lumadeck
description: Video feedback. The picture leaves echoes that fly, turn and change colour.
hints: { self_mixed: true, alpha: premultiplied }
controls:
  length: { label: Seconds, min: 0.05, max: 4, default: 0.8 }
  zoom: { min: -2, max: 2, default: 0.5 }
  spin: { min: -2, max: 2, default: 0 }
  hue: { label: Hue drift, min: -1, max: 1, default: 0.15 }
  pump: { label: Kick pump, min: 0, max: 4, default: 1 }
textures:
  echo: { persistent: true }
  last_drawn: { size: 1, format: r32float, persistent: true }
passes:
  - { fragment: feed, to: echo }
  - { fragment: time_of_day, to: last_drawn }
  - { copy: echo }
