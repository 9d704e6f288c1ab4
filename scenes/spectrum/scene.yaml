version: 1
name: Spectrum
credit: Lumadeck
description: The spectrum as a crown of light that sheds its outline in ripples.
kind: canvas
tags: [analyser, radial, bright]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, curl]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 8 }
  zoom: { default: 0.4 }
  density: { default: 0.5 }
  warp: { default: 0.15 }
  glow: { default: 0.5 }
  curl: { label: Line to ring, default: 1 }
