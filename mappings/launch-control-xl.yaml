# For the mk1 and mk2. The start-up message selects factory template 1, which is on channel 9.
version: 1
name: Novation Launch Control XL
device: Launch Control XL
channel: 9
takeover: pickup
startup:
  - F0 00 20 29 02 11 77 08 F7
leds:
  green: { on: 60, off: 28 }
  amber: { on: 63, off: 29 }
  red: { on: 15, off: 13 }
  side: { on: 63, off: 12 }
bindings:
  # Top knobs: deck A
  - { cc: 13, to: /deck/a/macro/1 }
  - { cc: 14, to: /deck/a/macro/2 }
  - { cc: 15, to: /deck/a/macro/3 }
  - { cc: 16, to: /deck/a/macro/4 }
  - { cc: 17, to: /deck/a/macro/5 }
  - { cc: 18, to: /deck/a/macro/6 }
  - { cc: 19, to: /deck/a/macro/7 }
  - { cc: 20, to: /deck/a/macro/8 }

  # Middle knobs: deck B
  - { cc: 29, to: /deck/b/macro/1 }
  - { cc: 30, to: /deck/b/macro/2 }
  - { cc: 31, to: /deck/b/macro/3 }
  - { cc: 32, to: /deck/b/macro/4 }
  - { cc: 33, to: /deck/b/macro/5 }
  - { cc: 34, to: /deck/b/macro/6 }
  - { cc: 35, to: /deck/b/macro/7 }
  - { cc: 36, to: /deck/b/macro/8 }

  # Bottom knobs
  - { cc: 49, to: /deck/a/speed, range: [0, 2] }
  - { cc: 50, to: /deck/b/speed, range: [0, 2] }
  - { cc: 51, to: /mix/beats, range: [0, 16] }
  - { cc: 52, to: /audio/gain }
  - { cc: 53, to: /fx/hue/amount }
  - { cc: 54, to: /fx/blur/amount }
  - { cc: 55, to: /fx/edges/amount }
  - { cc: 56, to: /fx/aberration/amount }

  # Faders
  - { cc: 77, to: /mix/crossfade }
  - { cc: 78, to: /fx/bloom/amount }
  - { cc: 79, to: /fx/trails/amount }
  - { cc: 80, to: /fx/kaleidoscope/amount }
  - { cc: 81, to: /fx/mirror/amount }
  - { cc: 82, to: /fx/glitch/amount }
  - { cc: 83, to: /fx/pixelate/amount }
  - { cc: 84, to: /master/brightness }

  # Upper buttons: presets
  - { note: 41, to: /preset/recall, value: 0, led: green }
  - { note: 42, to: /preset/recall, value: 1, led: green }
  - { note: 43, to: /preset/recall, value: 2, led: green }
  - { note: 44, to: /preset/recall, value: 3, led: green }
  - { note: 57, to: /preset/recall, value: 4, led: green }
  - { note: 58, to: /preset/recall, value: 5, led: green }
  - { note: 59, to: /preset/recall, value: 6, led: green }
  - { note: 60, to: /preset/recall, value: 7, led: green }

  # With DEVICE held, both rows are scenes: deck A above, deck B below
  - { note: 105, shift: scenes, led: side }
  - { note: 41, to: /deck/a/scene, value: 0, layer: scenes, led: amber }
  - { note: 42, to: /deck/a/scene, value: 1, layer: scenes, led: amber }
  - { note: 43, to: /deck/a/scene, value: 2, layer: scenes, led: amber }
  - { note: 44, to: /deck/a/scene, value: 3, layer: scenes, led: amber }
  - { note: 57, to: /deck/a/scene, value: 4, layer: scenes, led: amber }
  - { note: 58, to: /deck/a/scene, value: 5, layer: scenes, led: amber }
  - { note: 59, to: /deck/a/scene, value: 6, layer: scenes, led: amber }
  - { note: 60, to: /deck/a/scene, value: 7, layer: scenes, led: amber }
  - { note: 73, to: /deck/b/scene, value: 0, layer: scenes, led: red }
  - { note: 74, to: /deck/b/scene, value: 1, layer: scenes, led: red }
  - { note: 75, to: /deck/b/scene, value: 2, layer: scenes, led: red }
  - { note: 76, to: /deck/b/scene, value: 3, layer: scenes, led: red }
  - { note: 89, to: /deck/b/scene, value: 4, layer: scenes, led: red }
  - { note: 90, to: /deck/b/scene, value: 5, layer: scenes, led: red }
  - { note: 91, to: /deck/b/scene, value: 6, layer: scenes, led: red }
  - { note: 92, to: /deck/b/scene, value: 7, layer: scenes, led: red }

  # Lower buttons
  - { note: 73, to: /mix/auto, led: amber }
  - { note: 74, to: /mix/cut, led: amber }
  - { note: 75, to: /mix/transition, step: 1, led: amber }
  - { note: 76, to: /tempo/tap, led: amber }
  - { note: 89, to: /tempo/resync, led: amber }
  - { note: 90, to: /fx/strobe/amount, mode: momentary, led: amber }
  - { note: 91, to: /fx/invert/amount, mode: momentary, led: amber }
  - { note: 92, to: /fx/scanlines/amount, mode: momentary, led: amber }

  # Mute, solo, record arm
  - { note: 106, to: /master/blackout, led: side }
  - { note: 107, to: /master/freeze, led: side }
  - { note: 108, to: /autopilot/on, led: side }

  # Up and down: deck A. Left and right: deck B
  - { cc: 104, to: /deck/a/previous, led: false }
  - { cc: 105, to: /deck/a/next, led: false }
  - { cc: 106, to: /deck/b/previous, led: false }
  - { cc: 107, to: /deck/b/next, led: false }
