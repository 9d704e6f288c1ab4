# For an OSC Out CHOP. A channel needs no binding if it is named for its control, as in
# `mix/crossfade`. These are for channels that still have the names TouchDesigner gave them, and
# for short names. Every value is from 0 to 1.
version: 1
name: TouchDesigner
bindings:
  # A Constant CHOP as it comes
  - { osc: /chan1, to: /mix/crossfade }
  - { osc: /chan2, to: /deck/a/macro/1 }
  - { osc: /chan3, to: /deck/a/macro/2 }
  - { osc: /chan4, to: /deck/a/macro/3 }
  - { osc: /chan5, to: /deck/a/macro/4 }
  - { osc: /chan6, to: /deck/a/macro/5 }
  - { osc: /chan7, to: /deck/a/macro/6 }
  - { osc: /chan8, to: /deck/a/macro/7 }
  - { osc: /chan9, to: /deck/a/macro/8 }

  # The mix
  - { osc: /crossfade, to: /mix/crossfade }
  - { osc: /brightness, to: /master/brightness }
  - { osc: /blackout, to: /master/blackout }
  - { osc: /freeze, to: /master/freeze }
  - { osc: /auto, to: /mix/auto }
  - { osc: /cut, to: /mix/cut }
  - { osc: /tap, to: /tempo/tap }
  - { osc: /a_next, to: /deck/a/next }
  - { osc: /b_next, to: /deck/b/next }

  # Macros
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

  # Effects
  - { osc: /bloom, to: /fx/bloom/amount }
  - { osc: /trails, to: /fx/trails/amount }
  - { osc: /kaleidoscope, to: /fx/kaleidoscope/amount }
  - { osc: /mirror, to: /fx/mirror/amount }
  - { osc: /glitch, to: /fx/glitch/amount }
  - { osc: /pixelate, to: /fx/pixelate/amount }
  - { osc: /hue, to: /fx/hue/amount }
  - { osc: /strobe, to: /fx/strobe/amount }

  # A Beat CHOP's tempo, in beats a minute
  - { osc: /bpm, to: /tempo/remote_bpm }
