version: 1
name: Event horizon
description: A black hole that rocks slowly and draws near through a build-up, with fire cued for the drop.
decks:
  a: { scene: singularity, controls: { palette: 1 } }
  b: { scene: fire, controls: { palette: 1 } }
mix: { beats: 4, transition: burn }
effects:
  - { effect: bloom, amount: 0.7 }
  - { effect: grain, amount: 0.15 }
modulation:
  /deck/a/control/tilt: [{ source: sine, beats: 64, depth: 0.3, centred: true }]
  /deck/a/control/zoom: [{ source: build_up, depth: 0.35, attack_ms: 500, release_ms: 800 }]
