version: 1
name: Hue
credit: Lumadeck
description: Turns the colour wheel, once or all the time.
hints: { self_mixed: true }
controls:
  shift: { label: Turns, min: -0.5, max: 0.5, default: 0.3333 }
  cycle: { label: Turns a second, min: -1, max: 1, default: 0 }
