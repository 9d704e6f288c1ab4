version: 1
name: Silk
credit: Lumadeck
description: Two ribbons of fine threads, twisting in and out of focus.
tags: [lines, gentle, breakdown]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, focus]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 7 }
  zoom: { default: 0.68 }
  density: { default: 0.6 }
  warp: { default: 0.45 }
  glow: { default: 0.4 }
  focus: { label: Depth of field, default: 0.45 }
