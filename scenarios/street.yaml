# yaml-language-server: $schema=scenario.schema.json
#
# Users come and go as a mobility file says. SUMO FCD, ns-2, BonnMotion and GPX files work as this table does;
# `twin trace street.csv` shows how a file is read.
name: Users from a mobility trace, who enter and leave the cell

trace:
  file: street.csv    # relative to this file
  mast: [100, 8]      # in the trace's coordinates
  cell_radius_m: 30   # users further away do not exist

# Twenty seconds in long blocks, each a snapshot with fading of its own. The run ends with the trace.
clock: {block_ms: 50}
channel: {model: block}

# The cyclist has a higher rate beneath the mast than at the edge of the cell.
expect:
  - {user: cyclist, from_s: 9, to_s: 11, min_mean_rate_bps_hz: 5}
  - {user: cyclist, from_s: 14, max_mean_rate_bps_hz: 4.5}
