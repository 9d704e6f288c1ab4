# The start-up message puts the unit in the mode in which the host has the lights. The rest give
# each knob's ring the look of a level.
version: 1
name: Akai APC40 mkII
device: APC40 mkII
channel: 1
startup:
  - F0 47 7F 29 60 00 04 41 01 00 00 F7
  - B0 38 02 B0 39 02 B0 3A 02 B0 3B 02 B0 3C 02 B0 3D 02 B0 3E 02 B0 3F 02
  - B0 18 02 B0 19 02 B0 1A 02 B0 1B 02 B0 1C 02 B0 1D 02 B0 1E 02 B0 1F 02
leds:
  deck-a: { on: 37, off: 39 }
  deck-b: { on: 53, off: 55 }
  preset: { on: 21, off: 23 }
  mix: { on: 3, off: 1 }
  alarm: { on: 5, off: 7 }
  plain: { on: 1 }
bindings:
  # Rows 1 and 2, from the top: deck A's scenes
  - { note: 32, to: /deck/a/scene, value: 0, led: deck-a }
  - { note: 33, to: /deck/a/scene, value: 1, led: deck-a }
  - { note: 34, to: /deck/a/scene, value: 2, led: deck-a }
  - { note: 35, to: /deck/a/scene, value: 3, led: deck-a }
  - { note: 36, to: /deck/a/scene, value: 4, led: deck-a }
  - { note: 37, to: /deck/a/scene, value: 5, led: deck-a }
  - { note: 38, to: /deck/a/scene, value: 6, led: deck-a }
  - { note: 39, to: /deck/a/scene, value: 7, led: deck-a }
  - { note: 24, to: /deck/a/scene, value: 8, led: deck-a }
  - { note: 25, to: /deck/a/scene, value: 9, led: deck-a }
  - { note: 26, to: /deck/a/scene, value: 10, led: deck-a }
  - { note: 27, to: /deck/a/scene, value: 11, led: deck-a }
  - { note: 28, to: /deck/a/scene, value: 12, led: deck-a }
  - { note: 29, to: /deck/a/scene, value: 13, led: deck-a }
  - { note: 30, to: /deck/a/scene, value: 14, led: deck-a }
  - { note: 31, to: /deck/a/scene, value: 15, led: deck-a }

  # Rows 3 and 4: deck B's scenes
  - { note: 16, to: /deck/b/scene, value: 0, led: deck-b }
  - { note: 17, to: /deck/b/scene, value: 1, led: deck-b }
  - { note: 18, to: /deck/b/scene, value: 2, led: deck-b }
  - { note: 19, to: /deck/b/scene, value: 3, led: deck-b }
  - { note: 20, to: /deck/b/scene, value: 4, led: deck-b }
  - { note: 21, to: /deck/b/scene, value: 5, led: deck-b }
  - { note: 22, to: /deck/b/scene, value: 6, led: deck-b }
  - { note: 23, to: /deck/b/scene, value: 7, led: deck-b }
  - { note: 8, to: /deck/b/scene, value: 8, led: deck-b }
  - { note: 9, to: /deck/b/scene, value: 9, led: deck-b }
  - { note: 10, to: /deck/b/scene, value: 10, led: deck-b }
  - { note: 11, to: /deck/b/scene, value: 11, led: deck-b }
  - { note: 12, to: /deck/b/scene, value: 12, led: deck-b }
  - { note: 13, to: /deck/b/scene, value: 13, led: deck-b }
  - { note: 14, to: /deck/b/scene, value: 14, led: deck-b }
  - { note: 15, to: /deck/b/scene, value: 15, led: deck-b }

  # Row 5: presets
  - { note: 0, to: /preset/recall, value: 0, led: preset }
  - { note: 1, to: /preset/recall, value: 1, led: preset }
  - { note: 2, to: /preset/recall, value: 2, led: preset }
  - { note: 3, to: /preset/recall, value: 3, led: preset }
  - { note: 4, to: /preset/recall, value: 4, led: preset }
  - { note: 5, to: /preset/recall, value: 5, led: preset }
  - { note: 6, to: /preset/recall, value: 6, led: preset }
  - { note: 7, to: /preset/recall, value: 7, led: preset }

  # The top knobs play deck A and the device knobs deck B
  - { cc: 48, to: /deck/a/macro/1 }
  - { cc: 49, to: /deck/a/macro/2 }
  - { cc: 50, to: /deck/a/macro/3 }
  - { cc: 51, to: /deck/a/macro/4 }
  - { cc: 52, to: /deck/a/macro/5 }
  - { cc: 53, to: /deck/a/macro/6 }
  - { cc: 54, to: /deck/a/macro/7 }
  - { cc: 55, to: /deck/a/macro/8 }
  - { cc: 16, to: /deck/b/macro/1 }
  - { cc: 17, to: /deck/b/macro/2 }
  - { cc: 18, to: /deck/b/macro/3 }
  - { cc: 19, to: /deck/b/macro/4 }
  - { cc: 20, to: /deck/b/macro/5 }
  - { cc: 21, to: /deck/b/macro/6 }
  - { cc: 22, to: /deck/b/macro/7 }
  - { cc: 23, to: /deck/b/macro/8 }

  # Faders
  - { cc: 15, to: /mix/crossfade, takeover: pickup }
  - { cc: 14, to: /master/brightness, takeover: pickup }
  - { cc: 7, channel: 1, to: /fx/bloom/amount, takeover: pickup }
  - { cc: 7, channel: 2, to: /fx/trails/amount, takeover: pickup }
  - { cc: 7, channel: 3, to: /fx/kaleidoscope/amount, takeover: pickup }
  - { cc: 7, channel: 4, to: /fx/mirror/amount, takeover: pickup }
  - { cc: 7, channel: 5, to: /fx/glitch/amount, takeover: pickup }
  - { cc: 7, channel: 6, to: /fx/pixelate/amount, takeover: pickup }
  - { cc: 7, channel: 7, to: /fx/hue/amount, takeover: pickup }
  - { cc: 7, channel: 8, to: /fx/strobe/amount, takeover: pickup }

  # CLIP STOP: the fader's effect in full while held
  - { note: 52, channel: 1, to: /fx/bloom/amount, mode: momentary, value: 1, led: plain }
  - { note: 52, channel: 2, to: /fx/trails/amount, mode: momentary, value: 1, led: plain }
  - { note: 52, channel: 3, to: /fx/kaleidoscope/amount, mode: momentary, value: 1, led: plain }
  - { note: 52, channel: 4, to: /fx/mirror/amount, mode: momentary, value: 1, led: plain }
  - { note: 52, channel: 5, to: /fx/glitch/amount, mode: momentary, value: 1, led: plain }
  - { note: 52, channel: 6, to: /fx/pixelate/amount, mode: momentary, value: 1, led: plain }
  - { note: 52, channel: 7, to: /fx/hue/amount, mode: momentary, value: 1, led: plain }
  - { note: 52, channel: 8, to: /fx/strobe/amount, mode: momentary, value: 1, led: plain }

  # The numbered buttons: more effects, on and off
  - { note: 50, channel: 1, to: /fx/blur/amount, mode: toggle, led: plain }
  - { note: 50, channel: 2, to: /fx/edges/amount, mode: toggle, led: plain }
  - { note: 50, channel: 3, to: /fx/aberration/amount, mode: toggle, led: plain }
  - { note: 50, channel: 4, to: /fx/invert/amount, mode: toggle, led: plain }
  - { note: 50, channel: 5, to: /fx/grain/amount, mode: toggle, led: plain }
  - { note: 50, channel: 6, to: /fx/scanlines/amount, mode: toggle, led: plain }
  - { note: 50, channel: 7, to: /fx/vignette/amount, mode: toggle, led: plain }
  - { note: 50, channel: 8, to: /fx/grade/amount, mode: toggle, led: plain }

  # Scene launch, from the top
  - { note: 82, to: /mix/auto, led: mix }
  - { note: 83, to: /mix/cut, led: mix }
  - { note: 84, to: /mix/transition, step: 1, led: mix }
  - { note: 85, to: /master/freeze, led: alarm }
  - { note: 86, to: /master/blackout, led: alarm }

  # Up and down: deck A. Left and right: deck B
  - { note: 94, to: /deck/a/previous, led: false }
  - { note: 95, to: /deck/a/next, led: false }
  - { note: 97, to: /deck/b/previous, led: false }
  - { note: 96, to: /deck/b/next, led: false }

  # Tempo, tap, nudge and metronome; the cue knob is the length of an auto fade
  - { cc: 13, relative: twos-complement, step: 0.5, to: /tempo/bpm, led: false }
  - { cc: 47, relative: twos-complement, step: 0.5, to: /mix/beats, led: false }
  - { note: 99, to: /tempo/tap, led: false }
  - { note: 100, to: /tempo/nudge_back, led: false }
  - { note: 101, to: /tempo/nudge_forward, led: false }
  - { note: 90, to: /tempo/resync, led: false }

  # Play
  - { note: 91, to: /autopilot/on, led: plain }
