version: 1
name: Grain
credit: Lumadeck
description: Film grain, strongest in the mid-tones. Black stays black.
hints: { self_mixed: true }
controls:
  size: { min: 1, max: 6, default: 2 }
  colour: { default: 0.25 }
