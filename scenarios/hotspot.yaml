# yaml-language-server: $schema=scenario.schema.json
#
# Three small cells face a square, and a crowd has gathered on its west side. Event A3 leaves each user with the
# strongest cell, so most of them share the west one. clients/python/examples/balance_load.py spreads them out.
name: A crowd in one of three cells, with video beside its downloads

preset: street
clock: {block_ms: 10, duration_s: 8}
# The narrow band needs only two subbands, which with the long blocks makes it quick to train on.
radio: {height_m: 6, downtilt_deg: 15, power_dbm: 25, bandwidth_mhz: 10}

# Each has a carrier of its own. On a shared one, a user who is moved suffers from the stronger cell that it left.
cells:
  - {id: west, position: [-24, 0], azimuth_deg: 0, radio: {carrier_ghz: 27.8}}
  - {id: north, position: [12, 21], azimuth_deg: 240, radio: {carrier_ghz: 28}}
  - {id: south, position: [12, -21], azimuth_deg: 120, radio: {carrier_ghz: 28.2}}

crowds:
  - id_prefix: crowd-
    count: 24
    area: &west {center: [-13, 0], radius_m: 8}
    motion: &milling {random_walk: {speed_mps: 0.25}}
    traffic: &downloads {full_buffer: {}, slice: data}
  - id_prefix: viewer-
    count: 4
    area: *west
    motion: *milling
    traffic: {video: {rate_mbps: 4.5}, deadline_ms: 50, slice: video}
  - id_prefix: local-
    count: 6
    area: {center: [6, 0], radius_m: 12}
    motion: *milling
    traffic: *downloads

# With no controller, the crowd's cell cannot bring the video in time.
expect:
  - {slice: video, kpi: deadlines_met, max: 0.85}
