# For the AbletonOSC control surface. It sends only what it is asked for, always to port 11001, and
# forgets what it was asked when Live restarts.
version: 1
name: AbletonOSC
peer:
  listen: 11001
  send: 11000
  renew_on: /live/startup
  subscribe:
    - /live/song/start_listen/tempo
    - /live/song/start_listen/beat
    - [/live/track/start_listen/output_meter_level, 0]
    - [/live/track/start_listen/output_meter_level, 1]
bindings:
  # The clock
  - { osc: /live/song/get/tempo, to: /tempo/remote_bpm }
  - { osc: /live/song/get/beat, to: /tempo/beat }

  # The meters of the first two tracks. Each message is the track's number and then its level
  - { osc: /live/track/get/output_meter_level, match: { 1: 0 }, argument: 2, to: /deck/a/macro/1, smooth_ms: 100 }
  - { osc: /live/track/get/output_meter_level, match: { 1: 1 }, argument: 2, to: /deck/b/macro/1, smooth_ms: 100 }
