version: 1
name: Filigree
credit: Lumadeck
description: An endless dive into the spiral heart of a Julia set, cast in metal.
tags: [fractal, hypnotic, ornate]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, arms]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 2 }
  zoom: { default: 0.5 }
  density: { default: 0.65 }
  warp: { default: 0.5 }
  glow: { default: 0.4 }
  arms: { type: int, min: 3, max: 7, default: 4 }
