version: 2
playing:
  version: 2
  decks:
    a:
      scene: swatch
      controls:
        level: 1.0
        steps: 2
        dark: false
        order: rgb
        tint: '#ff0000'
        centre:
        - 0.5
        - 0.5
    b:
      scene: galaxy
      controls:
        speed: 1.0
        punch: 1.0
        palette: 6.0
        zoom: 0.5
        density: 0.6
        warp: 0.4
        glow: 0.45
        tilt: 0.5
  mix:
    crossfade: 0.0
    transition: fade
  layers:
    1:
      scene: swatch
      controls:
        level: 1.0
        steps: 2
        dark: false
        order: bgr
        tint: '#ff0000'
        centre:
        - 0.5
        - 0.5
      opacity: 0.5
      blend: add
      position:
      - 0.0
      - 0.5
      effects:
      - effect: grain
        amount: 1.0
        bypass: true
        controls:
          size: 2.0
          colour: 0.25
  modulation:
    /layer/1/rotation:
    - source: bass
      depth: 0.1
      attack_ms: 0.0
      release_ms: 0.0
      beats: 4.0
      trigger: kick
pinned:
  layers:
    2:
      scene: text
      controls:
        text: I
        size: 0.5
        elevation: 0.5
        align: centre
        ticker: false
        speed: 1.0
        punch: 0.6
        colour: '#00ff00'
        weight: 8
        tracking: 0.0
        outline: 0.2
        outline_colour: '#000000'
        shadow: 0.5
        backing: false
        backing_colour: '#000000cc'
settings:
  /master/brightness: 1.0
  /master/blackout: false
  /master/flash_limit: false
  /layer/2/pinned: true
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
  /output/flip_x: false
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
  /preset/morph: 0.0
  /set/list: one-night
  /autopilot/on: false
  /autopilot/bars: 16
  /autopilot/when: bars
  /autopilot/source: scenes
  /autopilot/shuffle: true
memory: {}
preset: layered
set_step: null
random_seed: 0
