# For the factory settings, in which a knob sends its position. Turns are on channel 1; pushes, and
# the colours under the knobs, are on channel 2.
version: 1
name: Midi Fighter Twister
device: Midi Fighter Twister
channel: 1
leds:
  deck-a: { on: 25, off: 1 }
  deck-b: { on: 100, off: 115 }
  mix: { on: 45, off: 64 }
  alarm: { on: 83, off: 64 }
bindings:
  # Bank 1, turn: the mix, then four macros of each deck, then effects
  - { cc: 0, to: /mix/crossfade }
  - { cc: 1, to: /mix/beats, range: [0, 16] }
  - { cc: 2, to: /audio/gain }
  - { cc: 3, to: /master/brightness }
  - { cc: 4, to: /deck/a/macro/1 }
  - { cc: 5, to: /deck/a/macro/2 }
  - { cc: 6, to: /deck/a/macro/3 }
  - { cc: 7, to: /deck/a/macro/4 }
  - { cc: 8, to: /deck/b/macro/1 }
  - { cc: 9, to: /deck/b/macro/2 }
  - { cc: 10, to: /deck/b/macro/3 }
  - { cc: 11, to: /deck/b/macro/4 }
  - { cc: 12, to: /fx/bloom/amount }
  - { cc: 13, to: /fx/trails/amount }
  - { cc: 14, to: /fx/kaleidoscope/amount }
  - { cc: 15, to: /fx/glitch/amount }

  # Bank 1, push
  - { cc: 0, to: /mix/auto, channel: 2, led: mix }
  - { cc: 1, to: /mix/cut, channel: 2, led: mix }
  - { cc: 2, to: /master/freeze, channel: 2, mode: toggle, led: alarm }
  - { cc: 3, to: /master/blackout, channel: 2, mode: toggle, led: alarm }
  - { cc: 4, to: /deck/a/previous, channel: 2, led: deck-a }
  - { cc: 5, to: /deck/a/next, channel: 2, led: deck-a }
  - { cc: 6, to: /deck/a/randomise, channel: 2, led: deck-a }
  - { cc: 7, to: /tempo/tap, channel: 2, led: deck-a }
  - { cc: 8, to: /deck/b/previous, channel: 2, led: deck-b }
  - { cc: 9, to: /deck/b/next, channel: 2, led: deck-b }
  - { cc: 10, to: /deck/b/randomise, channel: 2, led: deck-b }
  - { cc: 11, to: /mix/transition, step: 1, channel: 2, led: deck-b }
  - { cc: 12, to: /preset/previous, channel: 2, led: mix }
  - { cc: 13, to: /preset/next, channel: 2, led: mix }
  - { cc: 14, to: /fx/strobe/amount, mode: momentary, channel: 2, led: mix }
  - { cc: 15, to: /fx/invert/amount, mode: momentary, channel: 2, led: mix }

  # Bank 2, turn: all macros of deck A, then of deck B
  - { cc: 16, to: /deck/a/macro/1 }
  - { cc: 17, to: /deck/a/macro/2 }
  - { cc: 18, to: /deck/a/macro/3 }
  - { cc: 19, to: /deck/a/macro/4 }
  - { cc: 20, to: /deck/a/macro/5 }
  - { cc: 21, to: /deck/a/macro/6 }
  - { cc: 22, to: /deck/a/macro/7 }
  - { cc: 23, to: /deck/a/macro/8 }
  - { cc: 24, to: /deck/b/macro/1 }
  - { cc: 25, to: /deck/b/macro/2 }
  - { cc: 26, to: /deck/b/macro/3 }
  - { cc: 27, to: /deck/b/macro/4 }
  - { cc: 28, to: /deck/b/macro/5 }
  - { cc: 29, to: /deck/b/macro/6 }
  - { cc: 30, to: /deck/b/macro/7 }
  - { cc: 31, to: /deck/b/macro/8 }

  # Bank 2, push: scenes
  - { cc: 16, to: /deck/a/scene, value: 0, channel: 2, led: deck-a }
  - { cc: 17, to: /deck/a/scene, value: 1, channel: 2, led: deck-a }
  - { cc: 18, to: /deck/a/scene, value: 2, channel: 2, led: deck-a }
  - { cc: 19, to: /deck/a/scene, value: 3, channel: 2, led: deck-a }
  - { cc: 20, to: /deck/a/scene, value: 4, channel: 2, led: deck-a }
  - { cc: 21, to: /deck/a/scene, value: 5, channel: 2, led: deck-a }
  - { cc: 22, to: /deck/a/scene, value: 6, channel: 2, led: deck-a }
  - { cc: 23, to: /deck/a/scene, value: 7, channel: 2, led: deck-a }
  - { cc: 24, to: /deck/b/scene, value: 0, channel: 2, led: deck-b }
  - { cc: 25, to: /deck/b/scene, value: 1, channel: 2, led: deck-b }
  - { cc: 26, to: /deck/b/scene, value: 2, channel: 2, led: deck-b }
  - { cc: 27, to: /deck/b/scene, value: 3, channel: 2, led: deck-b }
  - { cc: 28, to: /deck/b/scene, value: 4, channel: 2, led: deck-b }
  - { cc: 29, to: /deck/b/scene, value: 5, channel: 2, led: deck-b }
  - { cc: 30, to: /deck/b/scene, value: 6, channel: 2, led: deck-b }
  - { cc: 31, to: /deck/b/scene, value: 7, channel: 2, led: deck-b }

  # Bank 3, turn: effects
  - { cc: 32, to: /fx/bloom/amount }
  - { cc: 33, to: /fx/trails/amount }
  - { cc: 34, to: /fx/kaleidoscope/amount }
  - { cc: 35, to: /fx/mirror/amount }
  - { cc: 36, to: /fx/glitch/amount }
  - { cc: 37, to: /fx/pixelate/amount }
  - { cc: 38, to: /fx/hue/amount }
  - { cc: 39, to: /fx/strobe/amount }
  - { cc: 40, to: /fx/blur/amount }
  - { cc: 41, to: /fx/edges/amount }
  - { cc: 42, to: /fx/aberration/amount }
  - { cc: 43, to: /fx/invert/amount }
  - { cc: 44, to: /fx/grain/amount }
  - { cc: 45, to: /fx/scanlines/amount }
  - { cc: 46, to: /fx/vignette/amount }
  - { cc: 47, to: /fx/grade/amount }

  # Bank 3, push: presets
  - { cc: 32, to: /preset/recall, value: 0, channel: 2, led: mix }
  - { cc: 33, to: /preset/recall, value: 1, channel: 2, led: mix }
  - { cc: 34, to: /preset/recall, value: 2, channel: 2, led: mix }
  - { cc: 35, to: /preset/recall, value: 3, channel: 2, led: mix }
  - { cc: 36, to: /preset/recall, value: 4, channel: 2, led: mix }
  - { cc: 37, to: /preset/recall, value: 5, channel: 2, led: mix }
  - { cc: 38, to: /preset/recall, value: 6, channel: 2, led: mix }
  - { cc: 39, to: /preset/recall, value: 7, channel: 2, led: mix }
  - { cc: 40, to: /preset/recall, value: 8, channel: 2, led: mix }
  - { cc: 41, to: /preset/recall, value: 9, channel: 2, led: mix }
  - { cc: 42, to: /preset/recall, value: 10, channel: 2, led: mix }
  - { cc: 43, to: /preset/recall, value: 11, channel: 2, led: mix }
  - { cc: 44, to: /preset/recall, value: 12, channel: 2, led: mix }
  - { cc: 45, to: /preset/recall, value: 13, channel: 2, led: mix }
  - { cc: 46, to: /preset/recall, value: 14, channel: 2, led: mix }
  - { cc: 47, to: /preset/recall, value: 15, channel: 2, led: mix }
