version: 1
name: Template
description: A ball that ripples with the bass, in a ring of blocks that jump on the kick.
kind: mesh
# `lumadeck check` tests that each of these moves the picture.
audio: [kick, bass]
# The first eight are the deck's macros, in this order.
controls:
  speed: { max: 3, default: 1 }
  punch: { max: 2, default: 1 }
  tint: { type: colour, default: "#ff5900" }
  zoom: { default: 0.5 }
camera: { position: [0, 2.5, 6], fov: 55 - 30 * zoom }
light: { towards: [-2, 2, 1], intensity: 1.5 }
fog: [5, 10]
objects:
  floor: { shape: disc, scale: 12, position: [0, -1.2, 0], colour: "#303848" }
  ball: { shape: sphere, colour: tint, roughness: 0.3, vertex: ripple }
  blocks: { shape: box, instances: 24, colour: "#2e89ff", vertex: circle }
