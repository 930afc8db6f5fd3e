# yaml-language-server: $schema=scenario.schema.json
#
# Four antennas serve four users at a time, so a scheduler takes turns among these 31. Chasing the highest
# rate starves the user at the edge; proportional fairness, from half time on, serves it.
name: More users than antennas, and what fairness costs

clock: {duration_s: 1}
scheduler: {policy: max_rate}

users:
  - {id: edge, position: [0, 35], motion: {random_walk: {}}}

crowds:
  - id_prefix: tourist-
    count: 20
    area: {radius_m: 25}
    motion: {group: {size: 5, speed_mps: 1, spread_m: 3}}
  - id_prefix: local-
    count: 10
    area: {radius_m: 15}
    motion: {random_waypoint: {}}

events:
  - {at_s: 0.5, command: {set_scheduler: {policy: proportional_fair}}}

expect:
  - {user: edge, to_s: 0.5, max_mean_rate_bps_hz: 0.02}
  - {user: edge, from_s: 0.5, min_mean_rate_bps_hz: 0.1}
  - {from_s: 0.5, min_mean_rate_bps_hz: 10}
