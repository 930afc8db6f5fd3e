# yaml-language-server: $schema=scenario.schema.json
#
# Nobody tells the base station the channels: it estimates them from uplink pilots that cross the
# stack. Frames carry the SINR that it planned and the one that users got, and `throughput_bps` has
# the pilots' share of the block taken off.
name: Channels estimated from uplink pilots

clock: {duration_s: 0.5}

users:
  - {id: u0, position: [0, 0], motion: {random_walk: {speed_mps: 1.4}}}
  - {id: u1, position: [0, 10], motion: {random_walk: {speed_mps: 1.4}}}
  - {id: u2, position: [0, 20], motion: {random_walk: {speed_mps: 1.4}}}
  - {id: u3, position: [0, 30], motion: {random_walk: {speed_mps: 1.4}}}

csi:
  pilots:
    power_dbm: 20
    # The least is atoms in a layer / antennas, 13. More estimate better, and leave less of the block
    # for data: four users' 52 symbols take 2% of the 10,000 in a block.
    symbols_per_user: 52

expect:
  - {min_mean_rate_bps_hz: 15}
