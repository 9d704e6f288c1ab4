version: 1
name: Ink
credit: Lumadeck
description: Jets of luminous dye colliding in a real fluid.
tags: [fluid, simulation, organic]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, relief]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 8 }
  zoom: { default: 0.25 }
  density: { default: 0.6 }
  warp: { default: 0.5 }
  glow: { default: 0.5 }
  relief: { default: 0.5 }
textures:
  velocity: { size: &grid [96 + 160 * quality, 54 + 90 * quality], persistent: true }
  pressure: { size: *grid, persistent: true, format: r32float, filter: nearest }
  whirl: { size: *grid }
  dye: { size: ["min(width, 1280 * quality + 128)", "min(height, 720 * quality + 72)"], persistent: true }
passes:
  - { fragment: first_dye, to: dye, when: frame == 0 }
  - { fragment: push, to: velocity }
  - { compute: measure, over: whirl }
  - { compute: relax, over: pressure, iterations: 14 }
  - { compute: subtract_pressure, over: velocity }
  - { fragment: carry_dye, to: dye }
  - { fragment: scene }
