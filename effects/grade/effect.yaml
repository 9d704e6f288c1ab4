version: 1
name: Colour grade
credit: Lumadeck
description: Contrast, saturation, warmth, and a tint each for the shadows and the highlights.
hints: { self_mixed: true }
controls:
  contrast: { min: 0.5, max: 2, default: 1.35 }
  saturation: { min: 0, max: 2, default: 1.3 }
  gamma: { min: 0.5, max: 2, default: 1 }
  warmth: { min: -1, max: 1, default: 0.15 }
  shadows: { type: colour, default: "#808080" }
  highlights: { type: colour, default: "#808080" }
