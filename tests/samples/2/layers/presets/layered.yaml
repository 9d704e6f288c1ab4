version: 2
name: Layered
description: Red, with half of a blue layer on its left side.
decks:
  a: { scene: swatch }
layers:
  1:
    scene: swatch
    controls: { order: bgr }
    opacity: 0.5
    blend: add
    position: [0.0, 0.5]
    effects:
      - { effect: grain, bypass: true }
modulation:
  /layer/1/rotation: [{ source: bass, depth: 0.1 }]
