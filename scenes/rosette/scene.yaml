version: 1
name: Rosette
credit: Lumadeck
description: A rose window that opens for ever, with the sun behind it.
tags: [kaleidoscope, ornate, hypnotic]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, petals]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 6 }
  zoom: { default: 0.5 }
  density: { default: 0.45 }
  warp: { default: 0.3 }
  glow: { default: 0.5 }
  petals: { type: int, min: 5, max: 16, default: 10 }
textures:
  glass: {}
  shafts: { size: 25% }
  long_shafts: { size: 25% }
passes:
  - { fragment: window, to: glass }
  - { fragment: smear, to: shafts, inputs: { source: glass }, uniforms: { reach: 0.07 } }
  - { fragment: smear, to: long_shafts, inputs: { source: shafts }, uniforms: { reach: 0.6 } }
  - { fragment: scene }
