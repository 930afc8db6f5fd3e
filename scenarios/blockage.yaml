# yaml-language-server: $schema=scenario.schema.json
#
# Something passes in front of a user. The optimizer gives its power to the others, and gives it back
# when the path clears. An event's command is the same one that a controller sends to a running twin.
name: A user is blocked for a while, and recovers

clock: {duration_s: 0.9}

users:
  - {id: blocked, position: [0, 10], motion: {random_walk: {}}}
  - {id: east, position: [10, 0], motion: {random_walk: {}}}
  - {id: west, position: [-10, 0], motion: {random_walk: {}}}

events:
  - at_s: 0.3
    command:
      set_blockage: {id: blocked, loss_db: 40, duration_s: 0.3}

# `twin run` exits with 1 if one of these fails. Outage is the share of blocks below 1 bit/s/Hz.
expect:
  - {user: blocked, to_s: 0.3, min_mean_rate_bps_hz: 4}
  - {user: blocked, from_s: 0.3, to_s: 0.6, min_outage: 0.9}
  - {user: blocked, from_s: 0.6, min_mean_rate_bps_hz: 4, max_outage: 0.05}
  - {user: east, from_s: 0.3, to_s: 0.6, max_outage: 0.01}
