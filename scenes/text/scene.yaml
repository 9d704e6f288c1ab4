version: 1
name: Text
credit: Lumadeck
description: Your words, as a title, a lower third or a ticker. Type them, or send them over OSC.
tags: [overlay, text, monochrome]
# The ticker must not start again by itself.
hints: { alpha: premultiplied, bloom_strength: 0.3, endless: false }
audio: [kick]
macros: [speed, punch, ticker, size, elevation, tracking, outline, backing]
controls:
  text: { type: text, default: LUMADECK }
  size: { label: Letter height, min: 0.02, max: 0.5, default: 0.12 }
  elevation: { default: 0.5 }
  align: { choices: [left, centre, right], default: centre, requires: { ticker: false } }
  ticker: { type: bool }
  speed: { max: 3, default: 1, requires: { ticker: true } }
  punch: { max: 2, default: 0.6 }
  colour: { type: colour, alpha: true, default: "#ffffff" }
  weight: { type: int, min: 1, max: 9, default: 8 }
  tracking: { label: Letter spacing, min: -0.1, max: 1, default: 0 }
  outline: { default: 0.2 }
  outline_colour: { type: colour, alpha: true, default: "#000000" }
  shadow: { default: 0.5 }
  backing: { type: bool }
  backing_colour: { type: colour, alpha: true, default: "#000000cc", requires: { backing: true } }
# MARGIN is the share of the frame that is kept clear on each side, and PITCH is in letter heights.
defines: { MARGIN: 0.05, PITCH: 1.6, TICKER_GAP: 2.5 }
typeset:
  control: text
  width: (1 - ticker) * max(0.9 * width / height / size - 0.8 * backing, 0.1)
  weight: 100 * weight
  tracking: tracking
  scroll: 5 * travel.speed
passes:
  - vertex: place_backing
    fragment: shade_backing
    vertices: 6 * text_lines
    blend: max
    when: backing
    uniforms: &crawl { crawl: text_scroll % (text_width + 2.5) }
  - vertex: place_shadow
    fragment: shade_shadow
    vertices: 6 * text_glyphs
    instances: &copies 1 + ticker * ceil(width / height / size / (text_width + 2.5) + 1)
    blend: premultiplied
    when: shadow > 0
    uniforms: *crawl
  - { vertex: place_outline, fragment: shade_outline, vertices: 6 * text_glyphs, instances: *copies, blend: premultiplied, when: outline > 0, uniforms: *crawl }
  - { vertex: place_fill, fragment: shade_fill, vertices: 6 * text_glyphs, instances: *copies, blend: premultiplied, uniforms: *crawl }
