version: 1
name: Glitch
credit: Lumadeck
description: A broken signal. Bands tear, blocks slip and the colours split, hardest on the kick.
hints: { self_mixed: true, alpha: premultiplied }
controls:
  tear: { default: 0.5 }
  blocks: { default: 0.4 }
  split: { label: RGB split, default: 0.4 }
  rate: { min: 1, max: 30, default: 10 }
  pump: { label: Kick pump, min: 0, max: 2, default: 1 }
