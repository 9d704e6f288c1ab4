# The buttons light only with LED Mode set to External in Korg's editor.
version: 1
name: Korg nanoKONTROL2
device: nanoKONTROL2
channel: 1
takeover: pickup
bindings:
  # Faders
  - { cc: 0, to: /mix/crossfade }
  - { cc: 1, to: /fx/bloom/amount }
  - { cc: 2, to: /fx/trails/amount }
  - { cc: 3, to: /fx/kaleidoscope/amount }
  - { cc: 4, to: /fx/mirror/amount }
  - { cc: 5, to: /fx/glitch/amount }
  - { cc: 6, to: /fx/pixelate/amount }
  - { cc: 7, to: /master/brightness }

  # Knobs play deck A, or deck B while CYCLE is lit
  - { cc: 46, shift: deck-b, mode: toggle }
  - { cc: 16, to: /deck/a/macro/1 }
  - { cc: 17, to: /deck/a/macro/2 }
  - { cc: 18, to: /deck/a/macro/3 }
  - { cc: 19, to: /deck/a/macro/4 }
  - { cc: 20, to: /deck/a/macro/5 }
  - { cc: 21, to: /deck/a/macro/6 }
  - { cc: 22, to: /deck/a/macro/7 }
  - { cc: 23, to: /deck/a/macro/8 }
  - { cc: 16, to: /deck/b/macro/1, layer: deck-b }
  - { cc: 17, to: /deck/b/macro/2, layer: deck-b }
  - { cc: 18, to: /deck/b/macro/3, layer: deck-b }
  - { cc: 19, to: /deck/b/macro/4, layer: deck-b }
  - { cc: 20, to: /deck/b/macro/5, layer: deck-b }
  - { cc: 21, to: /deck/b/macro/6, layer: deck-b }
  - { cc: 22, to: /deck/b/macro/7, layer: deck-b }
  - { cc: 23, to: /deck/b/macro/8, layer: deck-b }

  # S: scenes for that deck
  - { cc: 32, to: /deck/a/scene, value: 0 }
  - { cc: 33, to: /deck/a/scene, value: 1 }
  - { cc: 34, to: /deck/a/scene, value: 2 }
  - { cc: 35, to: /deck/a/scene, value: 3 }
  - { cc: 36, to: /deck/a/scene, value: 4 }
  - { cc: 37, to: /deck/a/scene, value: 5 }
  - { cc: 38, to: /deck/a/scene, value: 6 }
  - { cc: 39, to: /deck/a/scene, value: 7 }
  - { cc: 32, to: /deck/b/scene, value: 0, layer: deck-b }
  - { cc: 33, to: /deck/b/scene, value: 1, layer: deck-b }
  - { cc: 34, to: /deck/b/scene, value: 2, layer: deck-b }
  - { cc: 35, to: /deck/b/scene, value: 3, layer: deck-b }
  - { cc: 36, to: /deck/b/scene, value: 4, layer: deck-b }
  - { cc: 37, to: /deck/b/scene, value: 5, layer: deck-b }
  - { cc: 38, to: /deck/b/scene, value: 6, layer: deck-b }
  - { cc: 39, to: /deck/b/scene, value: 7, layer: deck-b }

  # M: effects while held
  - { cc: 48, to: /fx/strobe/amount, mode: momentary }
  - { cc: 49, to: /fx/invert/amount, mode: momentary }
  - { cc: 50, to: /fx/edges/amount, mode: momentary }
  - { cc: 51, to: /fx/blur/amount, mode: momentary }
  - { cc: 52, to: /fx/aberration/amount, mode: momentary }
  - { cc: 53, to: /fx/scanlines/amount, mode: momentary }
  - { cc: 54, to: /fx/grain/amount, mode: momentary }
  - { cc: 55, to: /fx/hue/amount, mode: momentary }

  # R: presets
  - { cc: 64, to: /preset/recall, value: 0 }
  - { cc: 65, to: /preset/recall, value: 1 }
  - { cc: 66, to: /preset/recall, value: 2 }
  - { cc: 67, to: /preset/recall, value: 3 }
  - { cc: 68, to: /preset/recall, value: 4 }
  - { cc: 69, to: /preset/recall, value: 5 }
  - { cc: 70, to: /preset/recall, value: 6 }
  - { cc: 71, to: /preset/recall, value: 7 }

  # Track: deck A. Marker arrows: deck B. SET: tap
  - { cc: 58, to: /deck/a/previous, led: false }
  - { cc: 59, to: /deck/a/next, led: false }
  - { cc: 61, to: /deck/b/previous, led: false }
  - { cc: 62, to: /deck/b/next, led: false }
  - { cc: 60, to: /tempo/tap, led: false }

  # Rewind, forward, stop, play, record
  - { cc: 43, to: /mix/transition, step: 1 }
  - { cc: 44, to: /mix/cut }
  - { cc: 42, to: /master/blackout, mode: toggle }
  - { cc: 41, to: /mix/auto }
  - { cc: 45, to: /master/freeze, mode: toggle }
