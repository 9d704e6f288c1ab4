version: 1
name: Plasma Globe
credit: Lumadeck
description: Lightning that wanders inside a glass ball and strikes on the kick.
tags: [electric, scripted, peak]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, wave]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 7 }
  zoom: { default: 0.5 }
  density: { default: 0.65 }
  warp: { default: 0.5 }
  glow: { default: 0.45 }
  wave: { label: Shockwave, default: 0.6 }
script: bolts.js
uniforms:
  wave_ages: [9, 9, 9, 9]
defines: { JOINTS: 40 }
textures:
  arcs: {}
buffers:
  bolts: { type: Bolt, count: 28 }
  joints: { count: 28 * 3 * 40 }
passes:
  - { compute: bend, over: joints }
  - { vertex: place, fragment: shade_sprite, vertices: 6 * joints, blend: add, to: arcs }
  - { vertex: place_auras, fragment: shade_sprite, vertices: 6 * joints / 4, blend: add, to: arcs }
  - { fragment: scene }
