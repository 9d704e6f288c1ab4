version: 1
name: First light
description: Aurora on air and Galaxy cued, with a soft glow.
decks:
  a: { scene: aurora }
  b: { scene: galaxy }
effects:
  - { effect: bloom, amount: 0.5 }
  - { effect: vignette, amount: 0.3 }
