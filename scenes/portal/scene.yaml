version: 1
name: Portal
credit: Lumadeck
description: A flight through neon gates over a wet floor.
tags: [tunnel, neon, peak]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, sides]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 8 }
  zoom: { default: 0.4 }
  density: { default: 0.5 }
  warp: { default: 0.35 }
  glow: { default: 0.4 }
  sides: { type: int, min: 3, max: 8, default: 3 }
