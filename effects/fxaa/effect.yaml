version: 1
name: FXAA
credit: Lumadeck
description: Smooths jagged edges.
tags: [antialias]
hints: { self_mixed: true, alpha: premultiplied }
controls:
  softness: { default: 0.75 }
