version: 1
name: Exposure
credit: Lumadeck
description: Brightens or darkens the light, before the tone map.
hints: { self_mixed: true, alpha: premultiplied }
controls:
  stops: { min: -4, max: 4, default: 1 }
  pump: { label: Kick pump, min: 0, max: 2, default: 0 }
