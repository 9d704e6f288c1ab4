version: 1
name: Deep water
description: Dye in a dark tank, for a slow opening or a breakdown. The colours drift over 16 bars.
decks:
  a: { scene: ink, controls: { palette: 5.5 } }
  b: { scene: silk, controls: { palette: 5 } }
mix: { beats: 16, transition: liquid }
effects:
  - { effect: bloom, amount: 0.45 }
  - { effect: vignette, amount: 0.45 }
modulation:
  /deck/a/control/palette: [{ source: sine, beats: 64, depth: 0.2, centred: true }]
  /deck/a/control/warp: [{ source: mid_presence, depth: 0.3 }]
