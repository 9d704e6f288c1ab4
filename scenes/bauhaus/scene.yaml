version: 1
name: Bauhaus
credit: Lumadeck
description: A poster of flat tiles that turn a quarter on every kick.
kind: canvas
tags: [graphic, flat, rhythmic]
hints: { bloom_strength: 0.4 }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, ink]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 2 }
  zoom: { default: 0.45 }
  density: { default: 0.75 }
  warp: { default: 0 }
  glow: { default: 0.2 }
  ink: { label: Outline to solid, default: 0.9 }
