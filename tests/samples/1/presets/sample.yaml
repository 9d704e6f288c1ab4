version: 1
name: Sample
description: Green on A, and blue on B.
decks:
  a:
    scene: swatch
    controls: { tint: "#00ff00", level: 0.6, steps: 3, dark: true, centre: [0.2, 0.8] }
    speed: 1.2
    effects:
      - { effect: invert, amount: 1, controls: { style: colour } }
  b: { scene: swatch, controls: { order: bgr } }
mix: { crossfade: 0, beats: 8, transition: wipe, controls: { width: 0.2 } }
effects:
  - { effect: bloom, amount: 0 }
  - { effect: grain, bypass: true }
modulation:
  /deck/a/control/level: [{ source: bass, depth: 0.3, release_ms: 200 }]
  /deck/b/control/steps: [{ source: steps, steps: [1, 0, 0.5], beats: 4, depth: 0.6 }]
