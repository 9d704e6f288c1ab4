version: 1
name: Dominoes
credit: Lumadeck
description: Rings of dominoes that the kick knocks down in waves, under a low sun.
kind: mesh
tags: [3d, graphic, rhythmic]
hints: { linear: true, alpha: opaque }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, sun]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 0 }
  zoom: { default: 0.45 }
  density: { default: 0.6 }
  warp: { default: 0.1 }
  glow: { default: 0.4 }
  sun: { label: Sun height, default: 0.45 }
fog: [9, 21]
buffers:
  kicks: { count: 9 }
passes:
  - { compute: listen, over: 1 }
objects:
  floor: { shape: disc, scale: 30, roughness: 0.6, surface: ground, shadow: false }
  tiles: { shape: box, instances: 546, vertex: stand, keep_normals: true, surface: lacquer }
