# yaml-language-server: $schema=scenario.schema.json
#
# Try `--set optimizer.narrowband=true`, which designs for the carrier alone, and `--set radio.subbands=1`, which
# pretends that the band is flat.
name: One configuration for a whole band, on a street with echoes

preset: street
radio:
  position: [0, -50]
  azimuth_deg: 90
  downtilt_deg: 12
  subbands: 15     # an odd number, so that the middle one lies at the carrier
  noise_dbm: -87   # held, so that another bandwidth changes the channel and not the SNR
optimizer: {objective: sum_rate}
clock: {duration_s: 0.05}
crowds: [{count: 4, area: {radius_m: 40}, motion: {random_walk: {}}}]

expect:
  - {min_mean_rate_bps_hz: 10}
