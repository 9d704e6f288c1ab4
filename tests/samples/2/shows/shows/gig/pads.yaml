version: 1
pads: [null, null, opener]
hidden: [default, deep-water, event-horizon, gilded, hive-mind, night-drive, peak-time, warehouse, white-tie, wildwood]
sets: [late]
hidden_sets: [one-night]
