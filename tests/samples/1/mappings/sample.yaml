version: 1
name: Sample
leds:
  green: { on: 21, off: 1, channel: 7 }
bindings:
  - { cc: 0, channel: 1, to: /mix/crossfade, takeover: pickup }
  - { cc: 13, relative: twos-complement, step: 0.5, to: /tempo/bpm }
  - { cc14: 1, to: [/fx/bloom/amount, /fx/trails/amount], curve: exp, smooth_ms: 80 }
  - { note: 37, to: /fx/strobe/amount, mode: momentary, led: green }
  - { note: 40, shift: looks }
  - { note: 36, layer: looks, to: /preset/recall, value: 0 }
  - { osc: /sample, argument: 1, invert: true, to: /mix/crossfade }
