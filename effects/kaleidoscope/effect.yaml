version: 1
name: Kaleidoscope
credit: Lumadeck
description: Folds a wedge of the picture round the centre. The amount folds it up.
hints: { self_mixed: true, alpha: premultiplied }
controls:
  segments: { type: int, min: 2, max: 16, default: 6 }
  spin: { min: -1, max: 1, default: 0.1 }
  zoom: { min: 0.5, max: 3, default: 1 }
  source: { label: Looks at, type: point, default: [0.5, 0.5] }
