version: 1
name: Hall
canvas: [240, 72]
outputs:
  - name: left
    to: { monitor: DUMMY1 }
    size: [128, 72]
    slices:
      - { from: [0, 0, 128, 72], to: [0, 0, 128, 72], blend: { right: 16 } }
  - name: right
    to: { monitor: DUMMY2 }
    size: [128, 72]
    colour: { brightness: 0, contrast: 0, gamma: 0, red: -0.5, green: 0, blue: 0 }
    slices:
      - { from: [112, 0, 128, 72], to: [0, 0, 128, 72], blend: { left: 16, gamma: [2.2, 2.2, 2.4], power: 2, midpoint: 0.5, black_level: 0 } }
  - name: booth
    to: window
    off: true
    size: [128, 72]
    fit: stretch
    rotate: 2
    flip_x: true
    keystone: { top_left: [0.1, 1], top_right: [0.9, 1] }
    blanking: { bottom: 0.05, softness: 0.02 }
    masks:
      - { points: [[0, 0], [20, 0], [0, 20]], feather: 4 }
    slices:
      - name: Arch
        from: [0, 0, 120, 72]
        from_angle: 2
        to: [4, 4, 60, 60]
        rotate: 1
        flip_y: true
        mesh: { columns: 3, rows: 2, smooth: true, points: [[4, 14], [34, 4], [64, 14], [4, 64], [34, 54], [64, 64]] }
        corners: [[4, 4], [64, 8], [64, 60], [4, 64]]
      - name: Logo
        source: layer 2
        from: [[120, 0], [240, 0], [180, 72]]
        to: [[70, 10], [120, 10], [95, 60]]
        masks:
          - { points: [[130, 0], [230, 0], [180, 60]], invert: true }
  - { name: film, to: recording, size: [120, 36] }
  - { name: feed, to: { ndi: Lumadeck }, off: true, size: [192, 58] }
  - { name: uplink, to: { stream: "srt://127.0.0.1:9710" }, off: true }
