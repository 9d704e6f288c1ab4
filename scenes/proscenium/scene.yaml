version: 1
name: Proscenium
credit: Lumadeck
description: An Art Deco frame of gold and lacquer, with chasing bulbs and sunbursts that fire on the kick.
tags: [overlay, frame, ornate]
hints: { alpha: premultiplied, bloom_strength: 0.4 }
audio: [kick]
macros: [speed, punch, palette, zoom, density, warp, glow, rays]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 2 }
  zoom: { default: 0.5 }
  density: { default: 0.5 }
  warp: { default: 0.5 }
  glow: { default: 0.5 }
  rays: { label: Sunbursts, default: 0.5 }
  lacquer: { default: 1 }
passes:
  - { vertex: place_border, fragment: border, instances: 4, blend: premultiplied }
  - { vertex: place_sunburst, fragment: sunburst, instances: 6, blend: premultiplied }
