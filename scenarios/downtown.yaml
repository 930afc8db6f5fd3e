# yaml-language-server: $schema=scenario.schema.json
#
# Watch it with `twin serve --example downtown`. It has no end.
name: A crossing with four cells, walkers and cars, handovers and a blockage

preset: street

# The streets are open, so the direct path stands for the channel. That holds for 5 ms even behind a car, which keeps
# the twin light enough for a small machine. tr38901 adds scattering, and needs far shorter blocks for cars.
channel: {model: free_space}
radio: {power_dbm: 20, subbands: 1}
clock: {block_ms: 5}
link: {model: nr}
scheduler: {policy: queue_aware}
optimizer: {nulls: 2}   # each cell also spares two users of its neighbours

# A mast beside each street looks down and across it. From above, users lie in different directions.
cells:
  - {id: west, position: [-45, 22], height_m: 15, azimuth_deg: 270, downtilt_deg: 35}
  - {id: east, position: [45, -22], height_m: 15, azimuth_deg: 90, downtilt_deg: 35}
  - {id: north, position: [22, 45], height_m: 15, azimuth_deg: 180, downtilt_deg: 35}
  - {id: south, position: [-22, -45], height_m: 15, azimuth_deg: 0, downtilt_deg: 35}

users:
  - id: bus
    motion: {waypoints: {points: [[-70, -4], [70, -4], [70, 4], [-70, 4]], speed_mps: 8, loop: true}}
    traffic: {video: {rate_mbps: 30}, deadline_ms: 60, slice: video}
  - id: taxi
    motion: {waypoints: {points: [[4, -55], [4, 55], [-4, 55], [-4, -55]], speed_mps: 12, loop: true}}
    traffic: {video: {}, deadline_ms: 60, slice: video}
  - id: van
    motion: {waypoints: {points: [[60, 4], [-4, 4], [-4, -50], [4, -50], [4, -4], [60, -4]], speed_mps: 9, loop: true}}
    traffic: {constant: {rate_mbps: 10}}
  - {id: cafe, position: [-32, 10], traffic: {video: {}, deadline_ms: 60, slice: video}}

crowds:
  - id_prefix: walker-
    count: 8
    area: {radius_m: 50}
    motion: {random_waypoint: {}}
    traffic: {constant: {rate_mbps: 8}}

# A lorry stops between the cafe and its mast, so the cafe goes to another cell and comes back.
events:
  - {at_s: 8, command: {cell: west, set_blockage: {id: cafe, loss_db: 30, duration_s: 6}}}
  - {at_s: 24, command: {cell: west, set_blockage: {id: cafe, loss_db: 30, duration_s: 20}}}

expect:
  - {user: cafe, kpi: handovers, to_s: 20, min: 2, max: 2}
  - {slice: video, kpi: deadlines_met, min: 0.95}
