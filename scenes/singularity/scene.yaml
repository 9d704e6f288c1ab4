version: 1
name: Singularity
credit: Lumadeck
description: A black hole that bends the light of its own burning disc.
tags: [space, epic, peak]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, tilt]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 1 }
  zoom: { default: 0.5 }
  density: { default: 0.5 }
  warp: { default: 0.4 }
  glow: { default: 0.4 }
  tilt: { default: 0.2 }
