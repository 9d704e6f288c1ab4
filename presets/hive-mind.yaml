version: 1
name: Hive mind
description: A swarm of sparks folded into a six-sided flower, which looks elsewhere every four bars.
decks:
  a:
    scene: murmur
    controls: { palette: 8 }
    effects:
      - { effect: kaleidoscope, controls: { segments: 6, spin: 0.05 } }
  b: { scene: mycelium, controls: { palette: 8 } }
mix: { beats: 8 }
effects:
  - { effect: bloom, amount: 0.6 }
  - { effect: vignette, amount: 0.3 }
modulation:
  /deck/a/fx/kaleidoscope/source: [{ source: drift, beats: 16, depth: 0.25, centred: true }]
