version: 1
name: Edges
credit: Lumadeck
description: Draws the outlines as neon, in the picture's own colours.
hints: { self_mixed: true, alpha: premultiplied }
controls:
  width: { min: 1, max: 16, default: 3 }
  gain: { min: 0.5, max: 8, default: 2.5 }
  fill: { default: 0 }
