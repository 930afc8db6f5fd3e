"""Writes scenarios/canyon.csv.gz: a street between two walls, traced by mirror images at a grid of receivers."""

import cmath
import gzip
import math
from collections.abc import Iterator
from pathlib import Path

LIGHT_MPS, CARRIER_GHZ = 299_792_458, 28
WIDTH_M, LENGTH_M, STEP_M, USER_HEIGHT_M = 20, 100, 4, 1.5
MAST = (0, 3, 8)
MAX_WALL_BOUNCES = 3
CONCRETE = 5.24 - 0.4j  # Relative permittivity.
HEADER = (
    "delay_s,gain_db,phase_rad,azimuth_deg,zenith_deg,arrival_azimuth_deg,arrival_zenith_deg,"
    "x_m,y_m,z_m,tx_x_m,tx_y_m,tx_z_m,carrier_ghz"
)


def reflection(sine: float, is_ground: bool) -> complex:
    """Fresnel's coefficient for a vertically polarized wave, at the sine of the grazing angle."""
    root, scaled = cmath.sqrt(CONCRETE - 1 + sine**2), sine * (CONCRETE if is_ground else 1)
    return (scaled - root) / (scaled + root)


def angles(x: float, y: float, z: float) -> str:
    return f"{math.degrees(math.atan2(y, x)):.4f},{math.degrees(math.atan2(math.hypot(x, y), z)):.4f}"


def paths(x: float, y: float, z: float) -> Iterator[str]:
    """The walls are y = 0 and y = WIDTH_M. Each image of the mast in them has another under the ground."""
    wavelength_m = LIGHT_MPS / (CARRIER_GHZ * 1e9)
    for walls in range(-MAX_WALL_BOUNCES, MAX_WALL_BOUNCES + 1):
        image_y = walls * WIDTH_M + (WIDTH_M - MAST[1] if walls % 2 else MAST[1])
        for up in (1, -1):
            ray = (x - MAST[0], y - image_y, z - up * MAST[2])
            length_m = math.hypot(*ray)
            gain = wavelength_m / (4 * math.pi * length_m) * cmath.exp(-2j * math.pi * length_m / wavelength_m)
            gain *= reflection(abs(ray[1]) / length_m, False) ** abs(walls)
            gain *= reflection(abs(ray[2]) / length_m, True) if up < 0 else 1
            departure = angles(ray[0], -ray[1] if walls % 2 else ray[1], up * ray[2])
            yield (
                f"{length_m / LIGHT_MPS:.7e},{20 * math.log10(abs(gain)):.2f},{cmath.phase(gain):.3f},{departure},"
                f"{angles(-ray[0], -ray[1], -ray[2])}"
            )


def main() -> None:
    lines = [HEADER]
    for x in range(3 * STEP_M, LENGTH_M + 1, STEP_M):
        for y in range(STEP_M // 2, WIDTH_M, STEP_M):
            ends = ",".join(map(str, (x, y, USER_HEIGHT_M, *MAST, CARRIER_GHZ)))
            lines += [f"{path},{ends}" for path in paths(x, y, USER_HEIGHT_M)]
    text = "\n".join(lines) + "\n"
    (Path(__file__).parents[2] / "scenarios/canyon.csv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main()
