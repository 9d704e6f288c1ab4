version: 1
name: Peak time
description: Lasers and a hypercube, both on air. The crossfader leans from one to the other every two bars.
decks:
  a: { scene: lasers, controls: { palette: 8, density: 0.3, glow: 0.15 } }
  b: { scene: tesseract, controls: { palette: 6, density: 0.2, glow: 0.1 } }
mix: { crossfade: 0.5, beats: 2, transition: fade }
effects:
  - { effect: bloom, amount: 0.3 }
  - { effect: aberration, amount: 0.2, controls: { pump: 3 } }
modulation:
  /mix/crossfade: [{ source: sine, beats: 8, depth: 0.7, centred: true }]
