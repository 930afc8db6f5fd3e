# yaml-language-server: $schema=scenario.schema.json
#
# Errors that cost about 40% of the rate, and the calibration that wins it back. Remove the line
# `calibration_file` to see the loss. After changing the seed or the errors, calibrate again:
#
#   twin measure calibration.yaml --out probes.npz --overwrite
#   twin calibrate probes.npz --scenario calibration.yaml --out calibration.json --overwrite
name: A badly built stack, calibrated

clock: {duration_s: 0.5}

users:
  - {id: u0, position: [0, 0], motion: {random_walk: {speed_mps: 1.4}}}
  - {id: u1, position: [0, 10], motion: {random_walk: {speed_mps: 1.4}}}
  - {id: u2, position: [0, 20], motion: {random_walk: {speed_mps: 1.4}}}
  - {id: u3, position: [0, 30], motion: {random_walk: {speed_mps: 1.4}}}

hardware:
  phase_error_rad: 0.3
  spacing_error_fraction: 0.05
  calibration_file: calibration.json

expect:
  - {min_mean_rate_bps_hz: 17}
