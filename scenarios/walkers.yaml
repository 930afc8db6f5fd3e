# yaml-language-server: $schema=scenario.schema.json
#
# Four ways to move. At 28 GHz a walker's channel changes within two milliseconds, so the stack is
# solved again in every block, starting from the block before.
name: Four users who move in different ways

# Remove this line for a twin without end, and follow it with `twin serve walkers.yaml`.
clock: {duration_s: 1}

# A position is [x, y] or [x, y, z], in metres from the foot of the mast.
users:
  - id: stroller
    position: [2, 0]
    motion:
      random_walk: {speed_mps: 1.4, turn_interval_s: 2}
      area: {radius_m: 5}
  - id: guard
    motion:
      waypoints: {points: [[-8, -8], [8, -8], [8, 8], [-8, 8]], speed_mps: 1, loop: true}
  - id: shopper
    position: [0, 15]
    motion:
      random_waypoint: {min_speed_mps: 0.5, max_speed_mps: 1.5, pause_s: 3}
  - id: wanderer
    position: [-20, 0]
    motion:
      gauss_markov: {speed_mps: 1.2, memory: 0.8}

expect:
  - {min_mean_rate_bps_hz: 15}
  - {user: stroller, max_outage: 0.05}
