version: 1
name: Scanlines
credit: Lumadeck
description: The lines of a picture tube, with a hum bar that rolls.
hints: { self_mixed: true }
controls:
  lines: { min: 40, max: 360, default: 135 }
  depth: { default: 0.8 }
  hum: { label: Hum bar, default: 0.25 }
