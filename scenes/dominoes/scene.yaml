version: 1
name: Dominoes
credit: Lumadeck
description: Rings of dominoes that the bass knocks down in waves, under a low sun.
kind: mesh
tags: [3d, graphic, rhythmic]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, sun]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 2 }
  zoom: { default: 0.45 }
  density: { default: 0.6 }
  warp: { default: 0.25 }
  glow: { default: 0.4 }
  sun: { label: Sun height, default: 0.3 }
light: { reach: 8 }
fog: [7, 19]
objects:
  floor: { shape: disc, scale: 30, roughness: 0.6, surface: ground, shadow: false }
  tiles: { shape: box, instances: 1260, vertex: stand, keep_normals: true, surface: lacquer }
