# yaml-language-server: $schema=scenario.schema.json
name: Pedestrians in a few city blocks

# TR 38.901's street canyon with a real link budget. One mast cannot cover these streets, so the preset lays
# three-sector sites along them. `twin check` lists them, and `twin coverage city.yaml --out map.svg` draws them.
# Without this file: twin serve city.fcd.xml --preset street
# A dozen cells are busy at once; with few cores, add --speed 0.25 so that their solves are not cut short.
preset: street

trace:
  file: city.fcd.xml   # 90 s to watch with `twin serve`; for a quick `twin run`, add --blocks 500

expect:
  - {min_mean_rate_bps_hz: 80}
