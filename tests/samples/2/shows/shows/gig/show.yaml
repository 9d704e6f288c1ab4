version: 2
playing:
  version: 1
  decks:
    a:
      scene: night
    b:
      scene: night
  mix:
    crossfade: 0.0
    transition: fade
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
  /preset/morph: 0.0
  /set/list: late
  /autopilot/on: false
  /autopilot/bars: 16
  /autopilot/when: bars
  /autopilot/source: scenes
  /autopilot/shuffle: true
memory:
  swatch:
    level: 0.5
modulation_memory:
  swatch:
    level:
    - source: steps
      depth: 0.25
      attack_ms: 0.0
      release_ms: 0.0
      beats: 4.0
      steps:
      - 1.0
      trigger: kick
preset: null
set_step: null
random_seed: 0
