version: 1
playing:
  version: 1
  decks:
    a:
      scene: swatch
      controls:
        level: 0.6
        steps: 3
        dark: true
        order: rgb
        tint: '#00ff00'
        centre:
        - 0.2
        - 0.8
      speed: 1.2
      effects:
      - effect: invert
        amount: 1.0
        controls:
          style: colour
    b:
      scene: swatch
      controls:
        level: 0.8
        steps: 2
        dark: false
        order: bgr
        tint: '#ff0000'
        centre:
        - 0.5
        - 0.5
  mix:
    crossfade: 1.0
    beats: 8.0
    transition: wipe
    controls:
      angle: 20.0
      width: 0.2
      glass: 0.7
  effects:
  - effect: grain
    amount: 1.0
    bypass: true
    controls:
      size: 2.0
      colour: 0.25
  modulation:
    /deck/a/control/level:
    - source: bass
      depth: 0.3
      attack_ms: 0.0
      release_ms: 200.0
      beats: 4.0
      trigger: kick
    /deck/b/control/steps:
    - source: steps
      depth: 0.6
      attack_ms: 0.0
      release_ms: 0.0
      beats: 4.0
      steps:
      - 1.0
      - 0.0
      - 0.5
      trigger: kick
settings:
  /master/brightness: 1.0
  /master/blackout: false
  /master/flash_limit: false
  /tempo/bpm: 120.0
  /tempo/source: audio
  /tempo/min_bpm: 70.0
  /tempo/max_bpm: 190.0
  /tempo/latency: 0.0
  /audio/gain: 1.0
  /audio/sub_gain: 1.0
  /audio/bass_gain: 1.0
  /audio/mid_gain: 1.0
  /audio/treble_gain: 1.0
  /audio/gate: -66.0
  /output/fit: fit
  /output/rotate: 0
  /output/flip_x: true
  /output/flip_y: false
  /output/mask/softness: 0.0
  /output/test_card: false
  /output/dither: true
  /output/hdr: false
  /output/governor: true
  /output/quality: 1.0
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
  /preset/morph: 0.0
  /set/list: one-night
  /autopilot/on: false
  /autopilot/bars: 16
  /autopilot/when: bars
  /autopilot/source: scenes
  /autopilot/shuffle: true
memory: {}
preset: sample
set_step: null
random_seed: 0
