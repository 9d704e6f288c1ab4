version: 1
name: Pixelate
credit: Lumadeck
description: Large pixels, LED dots or a honeycomb. The amount makes them grow.
hints: { self_mixed: true, alpha: premultiplied }
controls:
  rows: { min: 8, max: 120, default: 36 }
  shape: { choices: [square, led, hexagon], default: square }
textures:
  light: { size: 50%, mipmaps: true }
passes:
  - { fragment: shrink, to: light }
  - { fragment: effect }
