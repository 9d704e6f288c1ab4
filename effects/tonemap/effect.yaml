version: 1
name: Tone map
credit: Lumadeck
description: Brings a linear scene's highlights into the screen's range.
hints: { self_mixed: true, alpha: premultiplied }
controls:
  curve: { choices: [aces, neutral], default: aces }
