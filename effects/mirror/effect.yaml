version: 1
name: Mirror
credit: Lumadeck
description: Reflects one part of the picture over the rest. The amount slides the mirror in.
hints: { self_mixed: true, alpha: premultiplied }
controls:
  keep: { choices: [left, right, top, bottom, quarter], default: left }
  position: { min: 0.25, max: 0.75, default: 0.5 }
