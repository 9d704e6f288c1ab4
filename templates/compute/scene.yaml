version: 1
name: Template
description: A fountain of sparks that leaps on the kick.
hints: { linear: true }
# `lumadeck check` tests that each of these moves the picture.
audio: [kick, bass]
# The first eight are the deck's macros, in this order.
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  palette: { max: 8, default: 1 }
buffers:
  sparks: { type: Spark, count: 2000 + 18000 * quality, init: first_spark }
passes:
  - { compute: fly, over: sparks }
  - { vertex: place, fragment: shade_sprite, vertices: 6 * sparks, blend: add }
