version: 1
name: Template
description: Ripples the picture, and harder on the kick.
# The shader uses `frame.amount` itself. Without this, the result is faded in over the input.
hints: { self_mixed: true }
audio: [kick]
controls:
  speed: { max: 3, default: 1 }
  waves: { min: 2, max: 30, default: 10 }
