version: 1
name: Battens
credit: Lumadeck
description: A rig of LED bars that chase on the beat, and swing to a new look every bar.
tags: [overlay, beams, club]
hints: { alpha: premultiplied, bloom_strength: 0.4 }
audio: [kick]
macros: [speed, punch, palette, zoom, density, warp, glow, beams]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 5 }
  zoom: { default: 0.5 }
  density: { default: 0.4 }
  warp: { default: 0.5 }
  glow: { default: 0.5 }
  beams: { default: 0.6 }
  rig: { choices: [wings, rows, ring] }
  chase: { choices: [auto, sweep, comet, swap, meter] }
passes:
  - { vertex: place, fragment: shade, instances: 24 * 12, blend: premultiplied }
