version: 1
name: Bokeh
credit: Lumadeck
description: Lamps and dust that drift out of focus. Each beat lights a few, and each bar pulls the focus.
tags: [overlay, particles, gentle]
hints: { alpha: premultiplied, bloom_strength: 0.4 }
audio: [kick]
macros: [speed, punch, palette, zoom, density, warp, glow, clearing]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 2 }
  zoom: { default: 0.5 }
  density: { default: 0.5 }
  warp: { default: 0.5 }
  glow: { default: 0.5 }
  clearing: { label: Clear middle, default: 0.65 }
  iris: { choices: [round, hexagon, anamorphic] }
passes:
  - { vertex: place, fragment: shade, instances: 900, blend: premultiplied }
