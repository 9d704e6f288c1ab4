version: 1
name: Scope
credit: Lumadeck
description: An oscilloscope whose beam ties the music into a knot, on phosphor that fades.
kind: canvas
tags: [analyser, lines, minimal]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, coil]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 4 }
  zoom: { default: 0.5 }
  density: { default: 0.5 }
  warp: { default: 0.2 }
  glow: { default: 0.35 }
  coil: { label: Trace to knot, default: 1 }
