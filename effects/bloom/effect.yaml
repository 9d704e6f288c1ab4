version: 1
name: Bloom
credit: Lumadeck
description: Bright things glow, as they do through a lens.
hints: { self_mixed: true, alpha: premultiplied }
controls:
  strength: { min: 0, max: 3, default: 1 }
  radius: { default: 0.6 }
  threshold: { label: Threshold scale, min: 0, max: 2, default: 1 }
# The levels have fixed heights, so that the glow is as wide on any screen.
textures:
  bright: { size: 50% }
  level1: { width: "min(width / 2, 256 * width / height)", height: "min(height / 2, 256)" }
  level2: { width: "min(width / 2, 128 * width / height)", height: "min(height / 2, 128)" }
  level3: { width: 64 * width / height, height: 64 }
  level4: { width: 32 * width / height, height: 32 }
  level5: { width: 16 * width / height, height: 16 }
  level6: { width: 8 * width / height, height: 8 }
passes:
  - { fragment: pick, to: bright }
  - { name: down1, fragment: down, inputs: { source: bright }, to: level1, uniforms: { rows: 256 } }
  - { name: down2, fragment: down, inputs: { source: level1 }, to: level2, uniforms: { rows: 128 } }
  - { name: down3, fragment: down, inputs: { source: level2 }, to: level3, uniforms: { rows: 64 } }
  - { name: down4, fragment: down, inputs: { source: level3 }, to: level4, uniforms: { rows: 32 } }
  - { name: down5, fragment: down, inputs: { source: level4 }, to: level5, uniforms: { rows: 16 } }
  - { name: down6, fragment: down, inputs: { source: level5 }, to: level6, uniforms: { rows: 8 } }
  - { name: up5, fragment: up, inputs: { source: level6 }, to: level5, uniforms: { rows: 8 }, blend: alpha }
  - { name: up4, fragment: up, inputs: { source: level5 }, to: level4, uniforms: { rows: 16 }, blend: alpha }
  - { name: up3, fragment: up, inputs: { source: level4 }, to: level3, uniforms: { rows: 32 }, blend: alpha }
  - { name: up2, fragment: up, inputs: { source: level3 }, to: level2, uniforms: { rows: 64 }, blend: alpha }
  - { name: up1, fragment: up, inputs: { source: level2 }, to: level1, uniforms: { rows: 128 }, blend: alpha }
  - { name: up0, fragment: finish, to: bright }
  - { fragment: effect }
