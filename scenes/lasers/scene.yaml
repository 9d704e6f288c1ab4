version: 1
name: Lasers
credit: Lumadeck
description: A rig of laser fans cutting through smoke, with a new look every bar.
tags: [beams, club, peak]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, sheet]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 3 }
  zoom: { default: 0.4 }
  density: { default: 0.5 }
  warp: { default: 0.5 }
  glow: { default: 0.45 }
  sheet: { label: Liquid sky, default: 0.5 }
