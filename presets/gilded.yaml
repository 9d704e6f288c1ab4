version: 1
name: Gilded
description: A dive through golden filigree that breathes with the bass, and a cathedral to fly on into.
decks:
  a: { scene: filigree, controls: { palette: 2 } }
  b: { scene: cathedral, controls: { palette: 2 } }
mix: { beats: 8, transition: luma-key }
effects:
  - { effect: bloom, amount: 0.5 }
  - { effect: vignette, amount: 0.5 }
modulation:
  /deck/a/control/glow: [{ source: bass_smooth, depth: 0.3 }]
