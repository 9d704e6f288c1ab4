version: 1
name: Chromatic aberration
credit: Lumadeck
description: A cheap lens. Colours fan out towards the edges.
hints: { self_mixed: true, alpha: premultiplied }
controls:
  spread: { min: 0, max: 5, default: 1 }
  pump: { label: Kick pump, min: 0, max: 4, default: 0 }
