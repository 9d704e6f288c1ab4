version: 2
name: White tie
description: Amber beams and confetti in an Art Deco frame. The drop fills the air.
decks:
  a: { scene: lasers, controls: { palette: 1, density: 0.25, zoom: 0.33, glow: 0.6, sheet: 0.15 } }
  b: { scene: mercury, controls: { palette: 2 } }
mix: { beats: 8, transition: luma-key }
layers:
  1: { scene: bokeh, opacity: 0.6, controls: { density: 0.3, glow: 0.2, iris: hexagon } }
  2: { scene: confetti, controls: { density: 0.4 } }
  3: { scene: proscenium, controls: { zoom: 0.6, rays: 0.55 } }
effects:
  - { effect: bloom, amount: 0.5 }
modulation:
  /layer/2/control/density: [{ source: envelope, trigger: drop, attack_ms: 100, hold_ms: 4000, release_ms: 8000, depth: 0.4 }]
  /layer/3/control/rays: [{ source: build_up, depth: 0.3, release_ms: 800 }]
