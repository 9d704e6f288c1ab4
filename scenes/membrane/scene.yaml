version: 1
name: Membrane
credit: Lumadeck
description: A drum skin of beads that the music strikes.
tags: [waves, simulation, minimal]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, focus]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 5 }
  zoom: { default: 0.5 }
  density: { default: 0.55 }
  warp: { default: 0.35 }
  glow: { default: 0.4 }
  focus: { label: Depth of field, default: 0.45 }
textures:
  skin: { size: 128, format: rg32float, persistent: true, filter: nearest }
  shape: { size: 128 }
  beads: {}
passes:
  - { fragment: first_skin, to: skin, when: frame == 0 }
  - compute: vibrate
    over: skin
    iterations: min(ceil(delta * speed * 100), 16)
    uniforms: { seconds: "min(delta * speed / max(min(ceil(delta * speed * 100), 16), 1), 0.01)" }
  - { fragment: measure, to: shape }
  - { vertex: place, fragment: shade_sprite, vertices: 6 * floor((6000 + 30000 * density) * (0.25 + 0.75 * quality)), blend: add, to: beads, uniforms: { count: floor((6000 + 30000 * density) * (0.25 + 0.75 * quality)) } }
  - { fragment: scene }
