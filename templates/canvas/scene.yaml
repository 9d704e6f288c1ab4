version: 1
name: Template
description: A ring of bars round a disc that jumps on the kick.
kind: canvas
# `lumadeck check` tests that each of these moves the picture.
audio: [kick, bass]
# The first eight are the deck's macros, in this order.
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  hue: { max: 360, default: 320 }
  zoom: { default: 0.5 }
