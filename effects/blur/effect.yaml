version: 1
name: Blur
credit: Lumadeck
description: Out of focus, rushing from the centre, or smeared sideways.
hints: { self_mixed: true, alpha: premultiplied }
controls:
  radius: { default: 0.35 }
  style: { choices: [soft, zoom, streak], default: soft }
textures:
  light: { size: 50%, mipmaps: true }
  halfway: { size: 50%, mipmaps: true }
  blurred: { size: 50% }
passes:
  - { fragment: shrink, to: light }
  - { name: first, fragment: smear, inputs: { source: light }, to: halfway, uniforms: { second: 0 } }
  - { name: second, fragment: smear, inputs: { source: halfway }, to: blurred, uniforms: { second: 1 } }
  - { fragment: effect }
