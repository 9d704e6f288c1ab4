version: 1
name: Coral
credit: Lumadeck
description: "Reaction and diffusion: a living maze that grows out from the middle."
tags: [organic, simulation, deep]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, species]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 4 }
  zoom: { default: 0.3 }
  density: { default: 0.5 }
  warp: { default: 0.4 }
  glow: { default: 0.4 }
  species: { label: Spots to maze, default: 0.6 }
textures:
  chemicals: { size: [256 + 256 * quality, 144 + 144 * quality], format: rg32float, persistent: true, filter: nearest, wrap: mirror }
  relief: { size: [256 + 256 * quality, 144 + 144 * quality] }
passes:
  - { fragment: sow, to: chemicals, when: frame == 0 }
  - { name: settle, fragment: react, to: chemicals, when: frame == 0, iterations: 60, uniforms: { stride: 1 } }
  - fragment: react
    to: chemicals
    iterations: min(ceil(delta * 360 * speed), 24)
    uniforms: { stride: "min(delta * 360 * speed / max(min(ceil(delta * 360 * speed), 24), 1), 1)" }
  - { fragment: measure, to: relief }
  - { fragment: scene }
