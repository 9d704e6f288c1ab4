version: 1
name: Warehouse
description: Black and white techno. The picture tears on the snare.
decks:
  a: { scene: undertow }
  b: { scene: datum }
mix: { beats: 1, transition: glitch }
effects:
  - { effect: bloom, amount: 0.2 }
  - { effect: glitch, amount: 0 }
  - { effect: scanlines, amount: 0.3 }
modulation:
  /fx/glitch/amount: [{ source: envelope, trigger: snare, depth: 0.5, release_ms: 180 }]
  /deck/a/control/warp: [{ source: steps, beats: 16, steps: [0, 0.5, 0.2, 1], depth: 0.4, attack_ms: 150, release_ms: 150 }]
