version: 1
name: Invert
credit: Lumadeck
description: The negative of the colours or of the lightness alone, or a solarisation that keeps black.
hints: { self_mixed: true }
controls:
  style: { choices: [colour, lightness, solarise], default: colour }
