version: 1
files:
  show.yaml: |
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
    settings: {}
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
  pads.yaml: |
    version: 1
    pads: [null, null, opener]
    hidden: [default, deep-water, event-horizon, gilded, hive-mind, night-drive, peak-time, warehouse, white-tie, wildwood]
    sets: [late]
    hidden_sets: [one-night]
  library.yaml: |
    version: 1
    folders: []
    files:
    - role: scene
      id: night
      folder: content/pack
      file: night
      fingerprint: fnv-66aae3893a72f30b
    - role: scene
      id: swatch
      folder: content/pack
      file: swatch
      fingerprint: fnv-b4203be263eb488f
  presets/opener.yaml: |
    version: 1
    name: Opener # for the doors
    decks: { a: { scene: swatch, controls: { tint: "#00ff00" } }, b: { scene: night } }
  presets/sets/late.yaml: |
    version: 1
    name: Late
    steps: [{ preset: opener }]
