version: 1
name: Strobe
credit: Lumadeck
description: Flashes in time with the beat, or on the kick.
hints: { self_mixed: true }
controls:
  every: { choices: { beat: 1, eighth: 2, sixteenth: 4, kick: 0 }, default: eighth }
  style: { choices: [gate, flash, invert], default: gate }
  length: { min: 0.05, max: 0.9, default: 0.35 }
  colour: { type: colour, default: "#ffffff" }
