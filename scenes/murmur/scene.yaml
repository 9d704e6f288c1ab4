version: 1
name: Murmur
credit: Lumadeck
description: A cloud of sparks, combed into filaments by a current.
tags: [particles, flow, organic]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, focus]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 2 }
  zoom: { default: 0.45 }
  density: { default: 0.6 }
  warp: { default: 0.5 }
  glow: { default: 0.5 }
  focus: { label: Depth of field, default: 0.4 }
textures:
  trail: { persistent: true }
buffers:
  motes: { type: Mote, count: &count (20000 + 110000 * density) * quality, init: first_mote }
  streaks: { type: Streak, count: *count }
passes:
  - { compute: drift, over: motes }
  - { fragment: fade, to: trail }
  - { vertex: place, fragment: shade_sprite, vertices: 6 * motes, blend: add, to: trail }
  - { fragment: scene }
