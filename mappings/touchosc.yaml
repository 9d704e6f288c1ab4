# For TouchOSC's stock layout Simple, and for any layout whose controls have these addresses.
version: 1
name: TouchOSC
feedback: true
bindings:
  # Page 1: the mix
  - { osc: /1/fader1, to: /deck/a/macro/1 }
  - { osc: /1/fader2, to: /deck/a/macro/2 }
  - { osc: /1/fader3, to: /deck/b/macro/1 }
  - { osc: /1/fader4, to: /deck/b/macro/2 }
  - { osc: /1/fader5, to: /mix/crossfade }
  - { osc: /1/toggle1, to: /master/blackout }
  - { osc: /1/toggle2, to: /master/freeze }
  - { osc: /1/toggle3, to: /autopilot/on }
  - { osc: /1/toggle4, to: /fx/trails/amount }

  # Page 2: pads
  - { osc: /2/push1, to: /deck/a/previous }
  - { osc: /2/push2, to: /deck/a/next }
  - { osc: /2/push3, to: /deck/b/previous }
  - { osc: /2/push4, to: /deck/b/next }
  - { osc: /2/push5, to: /mix/auto }
  - { osc: /2/push6, to: /mix/cut }
  - { osc: /2/push7, to: /mix/transition, step: 1 }
  - { osc: /2/push8, to: /tempo/tap }
  - { osc: /2/push9, to: /preset/recall, value: 0 }
  - { osc: /2/push10, to: /preset/recall, value: 1 }
  - { osc: /2/push11, to: /preset/recall, value: 2 }
  - { osc: /2/push12, to: /preset/recall, value: 3 }
  - { osc: /2/push13, to: /preset/recall, value: 4 }
  - { osc: /2/push14, to: /preset/recall, value: 5 }
  - { osc: /2/push15, to: /preset/recall, value: 6 }
  - { osc: /2/push16, to: /preset/recall, value: 7 }
  - { osc: /2/toggle1, to: /fx/kaleidoscope/amount }
  - { osc: /2/toggle2, to: /fx/mirror/amount }
  - { osc: /2/toggle3, to: /fx/glitch/amount }
  - { osc: /2/toggle4, to: /fx/strobe/amount }

  # Page 3: the XY pad
  - { osc: /3/xy, argument: 1, to: /deck/a/macro/3 }
  - { osc: /3/xy, argument: 2, to: /deck/a/macro/4 }
  - { osc: /3/toggle1, to: /fx/pixelate/amount }
  - { osc: /3/toggle2, to: /fx/edges/amount }
  - { osc: /3/toggle3, to: /fx/hue/amount }
  - { osc: /3/toggle4, to: /fx/invert/amount }
