version: 1
name: Fire
credit: Lumadeck
description: A row of gas jets that the music blows on, throwing fireballs and sparks.
kind: canvas
tags: [organic, hot, peak]
hints: { linear: true, bloom_threshold: 0.9 }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, sparks]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 1 }
  zoom: { default: 0.4 }
  density: { default: 0.5 }
  warp: { default: 0.5 }
  glow: { default: 0.4 }
  sparks: { default: 0.5 }
