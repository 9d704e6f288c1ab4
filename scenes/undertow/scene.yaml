version: 1
name: Undertow
credit: Lumadeck
description: "Op art: black and white stripes that fold around a turning sphere."
tags: [op-art, monochrome, graphic]
hints: { bloom_strength: 0.15 }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, tint]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 0 }
  zoom: { default: 0.45 }
  density: { default: 0.45 }
  warp: { default: 0.5 }
  glow: { default: 0.3 }
  tint: { label: Coloured stripes, default: 0.12 }
