version: 1
name: Aurora
credit: Lumadeck
description: Curtains of polar light over mountains and a still lake.
tags: [landscape, gentle, breakdown]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, height]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 4 }
  zoom: { default: 0.4 }
  density: { default: 0.5 }
  warp: { default: 0.5 }
  glow: { default: 0.4 }
  height: { default: 0.5 }
defines: { SLICES: 40 }
textures:
  slices: { width: "min(width, 1024)", height: 40 }
  sky: { size: 50% }
passes:
  - { fragment: slice_curtains, to: slices }
  - { fragment: gather_curtains, to: sky }
  - { fragment: scene }
