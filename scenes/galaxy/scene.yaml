version: 1
name: Galaxy
credit: Lumadeck
description: Spiral galaxies that circle and tear at each other under gravity.
tags: [space, particles, simulation]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, tilt]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 6 }
  zoom: { default: 0.5 }
  density: { default: 0.6 }
  warp: { default: 0.4 }
  glow: { default: 0.45 }
  tilt: { default: 0.5 }
textures:
  sky: {}
  gas: { size: [160, 90] }
buffers:
  bodies: { type: Body, count: 16, init: first_body, ping_pong: true }
  suns: { type: Sun, count: &count (20000 + 100000 * density) * quality, init: first_sun }
  specks: { type: Speck, count: *count }
passes:
  - { compute: pull_bodies, over: bodies }
  - { compute: pull_suns, over: suns }
  - { vertex: place, fragment: shade_sprite, vertices: 6 * suns, blend: add, to: sky }
  - { vertex: place_gas, fragment: shade_sprite, vertices: 6 * floor(suns / 8), blend: add, to: gas }
  - { vertex: place_core, fragment: shade_core, vertices: 6 * bodies, blend: add, to: sky }
  - { fragment: scene }
