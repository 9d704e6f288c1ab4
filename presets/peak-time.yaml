version: 1
name: Peak time
description: Lasers and a hypercube, both on air. The crossfader leans from one to the other every two bars.
decks:
  a: { scene: lasers, controls: { palette: 8, punch: 1.3 } }
  b: { scene: tesseract, controls: { palette: 8 } }
mix: { crossfade: 0.45, beats: 2, transition: screen }
effects:
  - { effect: bloom, amount: 0.65 }
  - { effect: aberration, amount: 0.2, controls: { pump: 3 } }
modulation:
  /mix/crossfade: [{ source: sine, beats: 8, depth: 0.3, centred: true }]
