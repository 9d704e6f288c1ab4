# A pad's light takes its colour from the velocity; channel 7 is full brightness.
version: 1
name: Akai APC mini mk2
device: APC mini mk2
channel: 1
takeover: pickup
leds:
  deck-a: { on: 37, off: 39, channel: 7 }
  deck-b: { on: 53, off: 55, channel: 7 }
  preset: { on: 21, off: 23, channel: 7 }
  effect: { on: 9, off: 11, channel: 7 }
  flash: { on: 3, off: 1, channel: 7 }
  round: { on: 1 }
bindings:
  # Rows 1 and 2, from the top: deck A's scenes
  - { note: 56, to: /deck/a/scene, value: 0, led: deck-a }
  - { note: 57, to: /deck/a/scene, value: 1, led: deck-a }
  - { note: 58, to: /deck/a/scene, value: 2, led: deck-a }
  - { note: 59, to: /deck/a/scene, value: 3, led: deck-a }
  - { note: 60, to: /deck/a/scene, value: 4, led: deck-a }
  - { note: 61, to: /deck/a/scene, value: 5, led: deck-a }
  - { note: 62, to: /deck/a/scene, value: 6, led: deck-a }
  - { note: 63, to: /deck/a/scene, value: 7, led: deck-a }
  - { note: 48, to: /deck/a/scene, value: 8, led: deck-a }
  - { note: 49, to: /deck/a/scene, value: 9, led: deck-a }
  - { note: 50, to: /deck/a/scene, value: 10, led: deck-a }
  - { note: 51, to: /deck/a/scene, value: 11, led: deck-a }
  - { note: 52, to: /deck/a/scene, value: 12, led: deck-a }
  - { note: 53, to: /deck/a/scene, value: 13, led: deck-a }
  - { note: 54, to: /deck/a/scene, value: 14, led: deck-a }
  - { note: 55, to: /deck/a/scene, value: 15, led: deck-a }

  # Rows 3 and 4: deck B's scenes
  - { note: 40, to: /deck/b/scene, value: 0, led: deck-b }
  - { note: 41, to: /deck/b/scene, value: 1, led: deck-b }
  - { note: 42, to: /deck/b/scene, value: 2, led: deck-b }
  - { note: 43, to: /deck/b/scene, value: 3, led: deck-b }
  - { note: 44, to: /deck/b/scene, value: 4, led: deck-b }
  - { note: 45, to: /deck/b/scene, value: 5, led: deck-b }
  - { note: 46, to: /deck/b/scene, value: 6, led: deck-b }
  - { note: 47, to: /deck/b/scene, value: 7, led: deck-b }
  - { note: 32, to: /deck/b/scene, value: 8, led: deck-b }
  - { note: 33, to: /deck/b/scene, value: 9, led: deck-b }
  - { note: 34, to: /deck/b/scene, value: 10, led: deck-b }
  - { note: 35, to: /deck/b/scene, value: 11, led: deck-b }
  - { note: 36, to: /deck/b/scene, value: 12, led: deck-b }
  - { note: 37, to: /deck/b/scene, value: 13, led: deck-b }
  - { note: 38, to: /deck/b/scene, value: 14, led: deck-b }
  - { note: 39, to: /deck/b/scene, value: 15, led: deck-b }

  # Row 5: presets
  - { note: 24, to: /preset/recall, value: 0, led: preset }
  - { note: 25, to: /preset/recall, value: 1, led: preset }
  - { note: 26, to: /preset/recall, value: 2, led: preset }
  - { note: 27, to: /preset/recall, value: 3, led: preset }
  - { note: 28, to: /preset/recall, value: 4, led: preset }
  - { note: 29, to: /preset/recall, value: 5, led: preset }
  - { note: 30, to: /preset/recall, value: 6, led: preset }
  - { note: 31, to: /preset/recall, value: 7, led: preset }

  # Rows 6 and 7: effects on and off
  - { note: 16, to: /fx/bloom/amount, mode: toggle, led: effect }
  - { note: 17, to: /fx/trails/amount, mode: toggle, led: effect }
  - { note: 18, to: /fx/kaleidoscope/amount, mode: toggle, led: effect }
  - { note: 19, to: /fx/mirror/amount, mode: toggle, led: effect }
  - { note: 20, to: /fx/glitch/amount, mode: toggle, led: effect }
  - { note: 21, to: /fx/pixelate/amount, mode: toggle, led: effect }
  - { note: 22, to: /fx/hue/amount, mode: toggle, led: effect }
  - { note: 23, to: /fx/strobe/amount, mode: toggle, led: effect }
  - { note: 8, to: /fx/blur/amount, mode: toggle, led: effect }
  - { note: 9, to: /fx/edges/amount, mode: toggle, led: effect }
  - { note: 10, to: /fx/aberration/amount, mode: toggle, led: effect }
  - { note: 11, to: /fx/invert/amount, mode: toggle, led: effect }
  - { note: 12, to: /fx/grain/amount, mode: toggle, led: effect }
  - { note: 13, to: /fx/scanlines/amount, mode: toggle, led: effect }
  - { note: 14, to: /fx/vignette/amount, mode: toggle, led: effect }
  - { note: 15, to: /fx/grade/amount, mode: toggle, led: effect }

  # Row 8: effects while held
  - { note: 0, to: /fx/bloom/amount, mode: momentary, value: 1, led: flash }
  - { note: 1, to: /fx/trails/amount, mode: momentary, value: 1, led: flash }
  - { note: 2, to: /fx/kaleidoscope/amount, mode: momentary, value: 1, led: flash }
  - { note: 3, to: /fx/mirror/amount, mode: momentary, value: 1, led: flash }
  - { note: 4, to: /fx/glitch/amount, mode: momentary, value: 1, led: flash }
  - { note: 5, to: /fx/pixelate/amount, mode: momentary, value: 1, led: flash }
  - { note: 6, to: /fx/hue/amount, mode: momentary, value: 1, led: flash }
  - { note: 7, to: /fx/strobe/amount, mode: momentary, value: 1, led: flash }

  # Faders play deck A, and the last one mixes
  - { cc: 48, to: /deck/a/macro/1 }
  - { cc: 49, to: /deck/a/macro/2 }
  - { cc: 50, to: /deck/a/macro/3 }
  - { cc: 51, to: /deck/a/macro/4 }
  - { cc: 52, to: /deck/a/macro/5 }
  - { cc: 53, to: /deck/a/macro/6 }
  - { cc: 54, to: /deck/a/macro/7 }
  - { cc: 55, to: /deck/a/macro/8 }
  - { cc: 56, to: /mix/crossfade }

  # The first two track buttons turn the faders over to deck B or to the effects
  - { note: 100, shift: deck-b, mode: toggle, led: round }
  - { note: 101, shift: effects, mode: toggle, led: round }
  - { cc: 48, to: /deck/b/macro/1, layer: deck-b }
  - { cc: 49, to: /deck/b/macro/2, layer: deck-b }
  - { cc: 50, to: /deck/b/macro/3, layer: deck-b }
  - { cc: 51, to: /deck/b/macro/4, layer: deck-b }
  - { cc: 52, to: /deck/b/macro/5, layer: deck-b }
  - { cc: 53, to: /deck/b/macro/6, layer: deck-b }
  - { cc: 54, to: /deck/b/macro/7, layer: deck-b }
  - { cc: 55, to: /deck/b/macro/8, layer: deck-b }
  - { cc: 48, to: /fx/bloom/amount, layer: effects }
  - { cc: 49, to: /fx/trails/amount, layer: effects }
  - { cc: 50, to: /fx/kaleidoscope/amount, layer: effects }
  - { cc: 51, to: /fx/mirror/amount, layer: effects }
  - { cc: 52, to: /fx/glitch/amount, layer: effects }
  - { cc: 53, to: /fx/pixelate/amount, layer: effects }
  - { cc: 54, to: /fx/hue/amount, layer: effects }
  - { cc: 55, to: /fx/strobe/amount, layer: effects }

  # The other track buttons
  - { note: 102, to: /deck/a/randomise, led: round }
  - { note: 103, to: /deck/b/randomise, led: round }
  - { note: 104, to: /deck/a/previous, led: round }
  - { note: 105, to: /deck/a/next, led: round }
  - { note: 106, to: /deck/b/previous, led: round }
  - { note: 107, to: /deck/b/next, led: round }

  # Scene buttons, from the top
  - { note: 112, to: /mix/auto, led: round }
  - { note: 113, to: /mix/cut, led: round }
  - { note: 114, to: /mix/transition, step: 1, led: round }
  - { note: 115, to: /tempo/tap, led: round }
  - { note: 116, to: /tempo/resync, led: round }
  - { note: 117, to: /autopilot/on, led: round }
  - { note: 118, to: /master/freeze, led: round }
  - { note: 119, to: /master/blackout, led: round }

  # With SHIFT the last fader is the brightness
  - { note: 122, shift: shift, led: false }
  - { cc: 56, to: /master/brightness, layer: shift }
