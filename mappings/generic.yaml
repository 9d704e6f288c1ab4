# For any MIDI device that has no mapping of its own, on any channel. The numbers are those that
# small keyboards and pad controllers most often send as they come.
version: 1
name: Generic
bindings:
  # The modulation wheel mixes; the sustain pedal turns the knobs over to deck B
  - { cc: 1, to: /mix/crossfade }
  - { cc: 64, shift: deck-b }

  # Knobs
  - { cc: 70, to: /deck/a/macro/1 }
  - { cc: 71, to: /deck/a/macro/2 }
  - { cc: 72, to: /deck/a/macro/3 }
  - { cc: 73, to: /deck/a/macro/4 }
  - { cc: 74, to: /deck/a/macro/5 }
  - { cc: 75, to: /deck/a/macro/6 }
  - { cc: 76, to: /deck/a/macro/7 }
  - { cc: 77, to: /deck/a/macro/8 }
  - { cc: 70, to: /deck/b/macro/1, layer: deck-b, takeover: pickup }
  - { cc: 71, to: /deck/b/macro/2, layer: deck-b, takeover: pickup }
  - { cc: 72, to: /deck/b/macro/3, layer: deck-b, takeover: pickup }
  - { cc: 73, to: /deck/b/macro/4, layer: deck-b, takeover: pickup }
  - { cc: 74, to: /deck/b/macro/5, layer: deck-b, takeover: pickup }
  - { cc: 75, to: /deck/b/macro/6, layer: deck-b, takeover: pickup }
  - { cc: 76, to: /deck/b/macro/7, layer: deck-b, takeover: pickup }
  - { cc: 77, to: /deck/b/macro/8, layer: deck-b, takeover: pickup }

  # More knobs
  - { cc: 21, to: /deck/b/macro/1 }
  - { cc: 22, to: /deck/b/macro/2 }
  - { cc: 23, to: /deck/b/macro/3 }
  - { cc: 24, to: /deck/b/macro/4 }
  - { cc: 25, to: /deck/b/macro/5 }
  - { cc: 26, to: /deck/b/macro/6 }
  - { cc: 27, to: /deck/b/macro/7 }
  - { cc: 28, to: /deck/b/macro/8 }

  # Faders
  - { cc: 41, to: /fx/bloom/amount }
  - { cc: 42, to: /fx/trails/amount }
  - { cc: 43, to: /fx/kaleidoscope/amount }
  - { cc: 44, to: /fx/mirror/amount }
  - { cc: 45, to: /fx/glitch/amount }
  - { cc: 46, to: /fx/pixelate/amount }
  - { cc: 47, to: /fx/hue/amount }
  - { cc: 48, to: /master/brightness }

  # Pads
  - { note: 36, to: /deck/a/next }
  - { note: 37, to: /deck/b/next }
  - { note: 38, to: /mix/auto }
  - { note: 39, to: /mix/cut }
  - { note: 40, to: /deck/a/previous }
  - { note: 41, to: /deck/b/previous }
  - { note: 42, to: /tempo/tap }
  - { note: 43, to: /master/blackout }
  - { note: 44, to: /master/freeze }
  - { note: 45, to: /fx/strobe/amount, mode: momentary }
  - { note: 46, to: /fx/invert/amount, mode: momentary }
  - { note: 47, to: /mix/transition, step: 1 }

  # Presets
  - { note: 48, to: /preset/recall, value: 0 }
  - { note: 49, to: /preset/recall, value: 1 }
  - { note: 50, to: /preset/recall, value: 2 }
  - { note: 51, to: /preset/recall, value: 3 }
  - { note: 52, to: /preset/recall, value: 4 }
  - { note: 53, to: /preset/recall, value: 5 }
  - { note: 54, to: /preset/recall, value: 6 }
  - { note: 55, to: /preset/recall, value: 7 }
  - { program: any, to: /preset/recall }
