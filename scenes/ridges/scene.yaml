version: 1
name: Ridges
credit: Lumadeck
description: The last seconds of the spectrum as mountain ranges, under a low sun.
tags: [spectrum, landscape, lines]
hints: { linear: true }
audio: [kick, bass, mid, treble]
macros: [speed, punch, palette, zoom, density, warp, glow, height]
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 8 }
  zoom: { default: 0.2 }
  density: { default: 0.5 }
  warp: { default: 0.4 }
  glow: { default: 0.4 }
  height: { default: 0.5 }
defines: { POINTS: 192 }
buffers:
  summits: { count: 192 * floor(20 + 44 * density) }
passes:
  - { compute: survey, over: summits }
  - { fragment: sky }
  - { vertex: place, fragment: shade, vertices: 6 * summits, blend: premultiplied }
