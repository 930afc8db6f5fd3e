# yaml-language-server: $schema=scenario.schema.json
name: Walkers in a ray-traced street canyon

# Two concrete walls 20 m apart and the ground, traced by mirror images at a grid of receivers 4 m apart.
# The file gives the carrier, the mast and the users' height; `twin paths canyon.csv.gz` shows it.
preset: street
channel: {model: paths, file: canyon.csv.gz}
clock: {duration_s: 2}

users:
  - {id: near, position: [15, 3], motion: {waypoints: {points: [[95, 3], [15, 3]], loop: true}}}
  - {id: across, position: [25, 17], motion: {waypoints: {points: [[95, 17], [25, 17]], loop: true}}}
  - {id: crossing, position: [50, 2], motion: {waypoints: {points: [[50, 18], [50, 2]], loop: true}}}
  - {id: far, position: [95, 10]}

expect:
  - {min_mean_rate_bps_hz: 15}
