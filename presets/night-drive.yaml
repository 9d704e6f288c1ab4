version: 1
name: Night drive
description: Light trails on a wet road, with neon gates cued. The lens flares on the kick.
decks:
  a: { scene: highway, controls: { palette: 7 }, drive: 0.4, drive_by: bass }
  b: { scene: portal, controls: { palette: 7 } }
mix: { beats: 8, transition: zoom }
effects:
  - { effect: bloom, amount: 0.6 }
  - { effect: aberration, amount: 0.25, controls: { pump: 2 } }
  - { effect: vignette, amount: 0.4 }
modulation:
  /deck/a/control/roll: [{ source: sine, beats: 32, depth: 0.3, centred: true }]
