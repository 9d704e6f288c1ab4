version: 2
name: Wildwood
description: A red sunset through jungle leaves, with fireflies. The leaves close in as the music builds.
decks:
  a: { scene: ridges, controls: { palette: 1 } }
  b: { scene: singularity, controls: { palette: 1 } }
mix: { beats: 16, transition: liquid }
layers:
  # The far leaves are turned over, so that they do not repeat the near ones.
  1: { scene: fronds, rotation: 180, controls: { palette: 1, sun: 0.22, zoom: 0.55, density: 0.15, speed: 0.7, glow: 0.1 } }
  2: { scene: fronds, controls: { sun: 0.68, zoom: 0.3, density: 0.45 } }
  3: { scene: bokeh, controls: { zoom: 0, density: 0.3, glow: 0.15, warp: 0.9, clearing: 0.75 } }
effects:
  - { effect: bloom, amount: 0.5 }
  - { effect: vignette, amount: 0.3 }
modulation:
  /layer/2/control/zoom: [{ source: build_up, depth: 0.4, attack_ms: 500, release_ms: 600 }]
  /layer/2/control/sun: [{ source: drift, beats: 16, depth: 0.2, centred: true }]
