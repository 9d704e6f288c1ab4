version: 1
name: Cathedral
credit: Lumadeck
description: A slow flight under the vaults of an endless fractal.
tags: [fractal, architecture, deep]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, columns]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 2 }
  zoom: { default: 0.3 }
  density: { default: 0.5 }
  warp: { default: 0.3 }
  glow: { default: 0.45 }
  columns: { label: Slender to stout, default: 0.4 }
textures:
  picture: {}
passes:
  - { fragment: scene, to: picture }
  - { fragment: smooth_edges }
