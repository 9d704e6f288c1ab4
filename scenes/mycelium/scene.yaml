version: 1
name: Mycelium
credit: Lumadeck
description: A slime mould that weaves and reweaves a web of veins.
tags: [organic, simulation, deep]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, reach]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 3 }
  zoom: { default: 0.15 }
  density: { default: 0.5 }
  warp: { default: 0.4 }
  glow: { default: 0.4 }
  reach: { label: Mesh size, default: 0.45 }
textures:
  scent: { size: [floor(192 + 768 * quality), floor(108 + 432 * quality)], persistent: true }
buffers:
  cells: { type: Cell, count: "pow(0.2 + 0.8 * quality, 2) * (60000 + 240000 * density)", init: first_cell }
  visits: { type: atomic<u32>, count: floor(192 + 768 * quality) * floor(108 + 432 * quality) }
passes:
  - compute: crawl
    over: cells
    iterations: max(min(ceil(delta * speed * 55), 4), 1)
    uniforms: { legs: "max(min(ceil(delta * speed * 55), 4), 1)" }
  - { compute: spread, over: scent, uniforms: { legs: "max(min(ceil(delta * speed * 55), 4), 1)" } }
  - { fragment: scene }
