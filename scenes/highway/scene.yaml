version: 1
name: Highway
credit: Lumadeck
description: Light trails on a wet road at night, as a long exposure sees them.
kind: mesh
tags: [3d, lines, driving]
hints: { linear: true, alpha: opaque }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, roll]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 6 }
  zoom: { default: 0.4 }
  density: { default: 0.5 }
  warp: { default: 0.5 }
  glow: { default: 0.4 }
  roll: { label: Road to tunnel, default: 0.15 }
objects:
  reflections:
    shape: plane
    detail: [1, 64]
    instances: 24 + 120 * density * quality
    vertex: lay_reflection
    keep_normals: true
    surface: shine_wet
    unlit: true
    blend: add
  trails:
    shape: plane
    detail: [1, 96]
    instances: 24 + 120 * density * quality
    vertex: lay_trail
    keep_normals: true
    surface: shine
    unlit: true
    blend: add
