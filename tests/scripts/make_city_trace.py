"""Writes scenarios/city.fcd.xml: made-up pedestrians in a grid of streets, in SUMO's FCD format."""

import math
import random
from pathlib import Path

BLOCK_M, BLOCKS_EAST, BLOCKS_NORTH, PAVEMENT_M = 110, 4, 2, 7
DURATION_S, STEP_S, PEOPLE = 90, 3, 30


def walk(rng: random.Random) -> dict[int, tuple[float, float]]:
    """One person's places by time, along two sides of a block or two blocks of a street."""
    corners = [(rng.randint(0, BLOCKS_EAST), rng.randint(0, BLOCKS_NORTH))]
    while len(corners) < 3:
        (x, y), (east, north) = corners[-1], rng.choice([(1, 0), (-1, 0), (0, 1), (0, -1)])
        if 0 <= x + east <= BLOCKS_EAST and 0 <= y + north <= BLOCKS_NORTH and (x + east, y + north) not in corners:
            corners.append((x + east, y + north))
    start_s, speed_mps = rng.uniform(-110, DURATION_S - 50), rng.uniform(0.9, 1.7)
    side_x, side_y = (rng.choice([-1, 1]) * (PAVEMENT_M + rng.uniform(-1, 1)) for _ in range(2))
    places = {}
    for time_s in range(0, DURATION_S + 1, STEP_S):
        share, leg = math.modf(speed_mps * (time_s - start_s) / BLOCK_M)
        if time_s >= start_s and leg < 2:
            east_m, north_m = (BLOCK_M * (a + share * (b - a)) for a, b in zip(*corners[int(leg):int(leg) + 2]))
            places[time_s] = (east_m + side_x, north_m + side_y)
    return places


def main() -> None:
    rng = random.Random(7)
    people = [walk(rng) for _ in range(PEOPLE)]
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<!-- Made-up pedestrians. -->", "<fcd-export>"]
    for time_s in range(0, DURATION_S + 1, STEP_S):
        lines.append(f'  <timestep time="{time_s}">')
        for number, places in enumerate(people):
            if time_s in places:
                lines.append('    <person id="p{}" x="{:.2f}" y="{:.2f}"/>'.format(number, *places[time_s]))
        lines.append("  </timestep>")
    (Path(__file__).parents[2] / "scenarios/city.fcd.xml").write_text("\n".join([*lines, "</fcd-export>", ""]))


if __name__ == "__main__":
    main()
