version: 1
name: Confetti
credit: Lumadeck
description: Tumbling foil and streamers, or petals, with a cannon that fires on each beat.
tags: [overlay, particles, peak]
hints: { alpha: premultiplied, bloom_strength: 0.4 }
audio: [kick]
macros: [speed, punch, palette, zoom, density, warp, glow, cannons]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 1 }
  zoom: { default: 0.5 }
  density: { default: 0.5 }
  warp: { default: 0.5 }
  glow: { default: 0.5 }
  cannons: { default: 0.6 }
  shape: { choices: [foil, petals] }
passes:
  - { vertex: place, fragment: shade, instances: 2400, blend: premultiplied }
