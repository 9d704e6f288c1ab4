version: 1
name: Datum
credit: Lumadeck
description: "Black and white data: bar codes, meters and digits, recut on the beat."
tags: [minimal, monochrome, techno]
hints: { bloom_strength: 0.25 }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, tint]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 0 }
  zoom: { default: 0.4 }
  density: { default: 0.55 }
  warp: { default: 0.15 }
  glow: { default: 0.1 }
  tint: { label: Coloured panels, default: 0.18 }
