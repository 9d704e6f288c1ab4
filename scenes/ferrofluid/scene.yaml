version: 1
name: Ferrofluid
credit: Lumadeck
description: A drop of black magnetic fluid that bristles to the music under coloured lamps.
kind: mesh
tags: [3d, liquid, dark]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, drops]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 7 }
  zoom: { default: 0.45 }
  density: { default: 0.5 }
  warp: { default: 0.4 }
  glow: { default: 0.4 }
  drops: { label: Loose drops, default: 0.4 }
light: { towards: [-1, 2, 0.6], intensity: 0.5, reach: 2.5, shadows: false }
objects:
  fluid:
    shape: sphere
    detail: [192 + 320 * quality, 96 + 160 * quality]
    vertex: bristle
    surface: oil
  beads:
    shape: sphere
    detail: [24, 12]
    instances: 48
    vertex: orbit
    surface: oil
