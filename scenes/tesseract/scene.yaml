version: 1
name: Tesseract
credit: Lumadeck
description: Nested hypercubes turning through the fourth dimension.
tags: [geometry, neon, hypnotic]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, glass]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 6 }
  zoom: { default: 0.62 }
  density: { default: 0.5 }
  warp: { default: 0.4 }
  glow: { default: 0.4 }
  glass: { label: Glass faces, default: 0.5 }
textures:
  tubes: {}
buffers:
  corners: { count: 128 }
passes:
  - { compute: turn, over: corners }
  - { vertex: place_face, fragment: shade_face, vertices: 144, blend: add, to: tubes }
  - { vertex: place_edge, fragment: shade_sprite, vertices: 6 * 6 * 32 * ceil(1 + 7 * density), blend: add, to: tubes }
  - { vertex: place_corner, fragment: shade_sprite, vertices: 6 * 32, blend: add, to: tubes }
  - { fragment: scene }
