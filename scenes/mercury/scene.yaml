version: 1
name: Mercury
credit: Lumadeck
description: Drops of liquid metal that part and merge over a black mirror.
tags: [liquid, metal, deep]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, melt]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 6 }
  zoom: { default: 0.5 }
  density: { default: 0.85 }
  warp: { default: 0.4 }
  glow: { default: 0.4 }
  melt: { label: Drops to one mass, default: 0.5 }
textures:
  picture: {}
passes:
  - { fragment: scene, to: picture }
  - { fragment: smooth_edges }
