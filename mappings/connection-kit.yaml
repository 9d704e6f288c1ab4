# For the OSC Send and OSC MIDI Send devices of Ableton's Connection Kit, on their own default port.
# A row of OSC Send needs no binding if you type a control's address into it; these are short names.
version: 1
name: Ableton Connection Kit
peer:
  listen: 2346
bindings:
  # OSC Send
  - { osc: /crossfade, to: /mix/crossfade }
  - { osc: /brightness, to: /master/brightness }
  - { osc: /a1, to: /deck/a/macro/1 }
  - { osc: /a2, to: /deck/a/macro/2 }
  - { osc: /a3, to: /deck/a/macro/3 }
  - { osc: /a4, to: /deck/a/macro/4 }
  - { osc: /a5, to: /deck/a/macro/5 }
  - { osc: /a6, to: /deck/a/macro/6 }
  - { osc: /a7, to: /deck/a/macro/7 }
  - { osc: /a8, to: /deck/a/macro/8 }
  - { osc: /b1, to: /deck/b/macro/1 }
  - { osc: /b2, to: /deck/b/macro/2 }
  - { osc: /b3, to: /deck/b/macro/3 }
  - { osc: /b4, to: /deck/b/macro/4 }
  - { osc: /b5, to: /deck/b/macro/5 }
  - { osc: /b6, to: /deck/b/macro/6 }
  - { osc: /b7, to: /deck/b/macro/7 }
  - { osc: /b8, to: /deck/b/macro/8 }

  # OSC MIDI Send: the first voice's velocity flashes the bloom, and its pitch turns the hue
  - { osc: /Velocity1, input: [0, 127], to: /fx/bloom/amount, range: [0.3, 1], smooth_ms: 60 }
  - { osc: /Note1, input: [36, 96], to: /fx/hue/amount }
