version: 1
settings:
  /output/fit: fit
  /output/rotate: 0
  /output/flip_x: true
  /output/flip_y: false
  /output/corner/bottom_left:
  - 0.0
  - 0.0
  /output/corner/bottom_right:
  - 1.0
  - 0.0
  /output/corner/top_right:
  - 1.0
  - 1.0
  /output/corner/top_left:
  - 0.0
  - 1.0
  /output/mask/left: 0.0
  /output/mask/bottom: 0.0
  /output/mask/right: 0.0
  /output/mask/top: 0.0
  /output/mask/softness: 0.0
  /output/test_card: false
  /output/dither: true
  /output/hdr: false
  /output/governor: true
  /output/quality: 1.0
