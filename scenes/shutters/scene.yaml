version: 1
name: Shutters
credit: Lumadeck
description: Slats that turn shut in waves, a step on each beat. As a mask, they cut up the picture.
tags: [overlay, wipe, graphic, monochrome]
hints: { alpha: premultiplied, bloom_strength: 0.4 }
audio: [kick]
macros: [speed, punch, palette, zoom, density, warp, glow, cover]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 0 }
  zoom: { default: 0.5 }
  density: { default: 0.5 }
  warp: { default: 0.3 }
  glow: { default: 0.5 }
  cover: { default: 0.3 }
  shape: { choices: [auto, diamonds, blinds, rings, chevrons] }
  angle: { min: -90, max: 90, default: 0 }
  tint: { label: Coloured sides, default: 0.7 }
passes:
  - { vertex: place, fragment: shade }
