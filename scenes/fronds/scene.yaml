version: 1
name: Fronds
credit: Lumadeck
description: A frame of palms, ferns and split leaves that sway, and nod to the kick.
tags: [overlay, frame, organic]
hints: { alpha: premultiplied, bloom_strength: 0.4 }
audio: [kick]
macros: [speed, punch, palette, zoom, density, warp, glow, sun]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 3 }
  zoom: { default: 0.5 }
  density: { default: 0.5 }
  warp: { default: 0.5 }
  glow: { default: 0.5 }
  sun: { label: Sunlight, default: 0.65 }
passes:
  - { name: far, vertex: far_plants, fragment: leaflet, instances: 2 * 28 * 54, blend: premultiplied }
  - { vertex: split_leaves, fragment: split_leaf, instances: 28, blend: premultiplied }
  - { name: near, vertex: near_plants, fragment: leaflet, instances: 28 * 54, blend: premultiplied }
