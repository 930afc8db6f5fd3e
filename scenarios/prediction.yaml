# yaml-language-server: $schema=scenario.schema.json
#
# The base station learns each channel a block late. At walking speed that costs about a third of the
# rate: set `prediction: false` to see it. A predictor, fitted to past observations alone, wins it back.
name: Channel knowledge that is a block old, and prediction

clock: {duration_s: 0.5}

crowds:
  - count: 4
    area: {radius_m: 20}
    motion:
      random_walk: {speed_mps: 1.4}

csi:
  delay_blocks: 1
  prediction: true

# The predictor needs a few blocks of history.
expect:
  - {from_s: 0.02, min_mean_rate_bps_hz: 12}
