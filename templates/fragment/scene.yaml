version: 1
name: Template
description: Rings that leave the middle on the kick.
hints: { linear: true }
# `lumadeck check` tests that each of these moves the picture.
audio: [kick, bass]
# The first eight are the deck's macros, in this order.
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 8 }
  zoom: { default: 0.5 }
