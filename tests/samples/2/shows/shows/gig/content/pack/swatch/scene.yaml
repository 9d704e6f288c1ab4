version: 1
name: Swatch
credit: Lumadeck
description: One colour, with a control of each type.
tags: [sample]
hints: { linear: false, bloom_strength: 0.5 }
audio: [kick]
macros: [level, tint]
controls:
  level: { label: Level, min: 0, max: 2, default: 1 }
  steps: { type: int, min: 1, max: 8, default: 2 }
  dark: { type: bool }
  order: { choices: [rgb, bgr], default: rgb }
  tint: { type: colour, default: "#ff0000" }
  centre: { type: point, default: [0.5, 0.5] }
  flash: { type: trigger }
textures:
  kept: { size: 50%, persistent: true }
passes:
  - { fragment: scene, to: kept }
  - { copy: kept }
