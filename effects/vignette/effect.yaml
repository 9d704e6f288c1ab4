version: 1
name: Vignette
credit: Lumadeck
description: Darkens towards the corners, and hides the edges of the projection.
hints: { self_mixed: true }
controls:
  size: { default: 0.5 }
  softness: { min: 0.05, max: 1, default: 0.7 }
  roundness: { default: 0 }
