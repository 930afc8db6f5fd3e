# yaml-language-server: $schema=scenario.schema.json
#
# The XR traffic of 3GPP TR 38.838 in a street cell. A sweep finds how many users the cell satisfies:
#   twin sweep video.yaml --x 'crowds[0].count=14..28:2' --metric satisfied_users --draws 10 \
#     --curves scheduler.policy=proportional_fair,queue_aware
name: Video with a deadline for every user

preset: street
clock: {duration_s: 3}
link: {model: nr}
scheduler: {policy: queue_aware}
radio: {position: [0, 0], azimuth_deg: 0, downtilt_deg: 10}
channel: {line_of_sight: always}

crowds:
  - count: 16
    area: {center: [60, 0], radius_m: 50}
    motion: {random_walk: {speed_mps: 0.8}}
    traffic: {video: {rate_mbps: 30}, deadline_ms: 10}

expect:
  - {kpi: deadlines_met, min: 0.98}
