version: 1
name: Pillars
credit: Lumadeck
description: A floor of lit columns that rise with the spectrum.
tags: [geometry, spectrum, peak]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, height]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 7 }
  zoom: { default: 0.45 }
  density: { default: 0.5 }
  warp: { default: 0.4 }
  glow: { default: 0.4 }
  height: { default: 0.7 }
textures:
  heights: { size: 112, format: r16float }
  picture: {}
passes:
  - { fragment: lift, to: heights }
  - { fragment: scene, to: picture }
  - { fragment: smooth_edges }
