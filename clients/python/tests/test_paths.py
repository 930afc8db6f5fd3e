"""The converters, on arrays of the shapes that Sionna RT and DeepMIMO document. Neither program is run."""

import csv
import subprocess
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pytest
from servers import TWIN

from simtwin import paths

CARRIER_GHZ = 3.5
MASTS = np.array([[0, 0, 10], [50, 0, 8]])
RECEIVERS = np.array([[30, 40, 1.5], [5, 5, 1.5], [-20, 10, 1.5]])


def free_space() -> dict[str, Any]:
    """[receivers, masts, paths]: the direct path, and a place for another. Nothing reaches the second receiver."""
    line = (RECEIVERS[:, None] - MASTS)[:, :, None].repeat(2, axis=2)
    length = np.linalg.norm(line, axis=-1)
    valid = np.array([True, False, True])[:, None, None] & np.array([True, False]) & (length > 0)
    return {
        "valid": valid,
        "amplitude": 299_792_458 / (CARRIER_GHZ * 1e9) / (4 * np.pi * length) * valid,
        "tau": np.where(valid, length / 299_792_458, -1),
        "theta_t": np.arccos(line[..., 2] / length),
        "phi_t": np.arctan2(line[..., 1], line[..., 0]),
        "theta_r": np.arccos(-line[..., 2] / length),
        "phi_r": np.arctan2(-line[..., 1], -line[..., 0]),
        "doppler": np.full(length.shape, 7.0),
    }


def sionna(synthetic_array: bool = True) -> dict[str, Any]:
    full = {name: np.tile(array[:, None, :, None], (1, 2, 1, 4, 1)) for name, array in free_space().items()}
    a = full.pop("amplitude") * np.exp(0.5j + 1j * np.arange(4))[:, None]
    return (free_space() if synthetic_array else full) | {"a": (a.real, a.imag), "valid": full["valid"]}


def deepmimo(phase_holds_delay: bool) -> dict[str, Any]:
    traced = {name: np.where(free_space()["valid"], array, np.nan)[:, 0] for name, array in free_space().items()}
    angles = {"aod_az": "phi_t", "aod_el": "theta_t", "aoa_az": "phi_r", "aoa_el": "theta_r"}
    return {name: np.degrees(traced[theirs]) for name, theirs in angles.items()} | {
        "power": 20 * np.log10(traced["amplitude"]),
        "phase": np.degrees(0.5) - phase_holds_delay * 360 * CARRIER_GHZ * 1e9 * traced["tau"],
        "delay": traced["tau"],
        "rx_pos": RECEIVERS,
        "tx_pos": MASTS[:1],
    }


def read_by_twin(folder: Path, *tables: paths.Table) -> list[dict[str, str]]:
    paths.write_csv(folder / "paths.csv", *tables)
    done = subprocess.run([TWIN, "paths", folder / "paths.csv"], capture_output=True, text=True, check=True)
    assert "warning" not in done.stderr and "not used" not in done.stderr
    return list(csv.DictReader(done.stdout.splitlines()))


def assert_free_space(rows: list[dict[str, str]], count: int) -> None:
    assert [row["x_m"] for row in rows if not row["delay_s"]] == ["5"]
    assert len(rows) == count + 1
    for row in (row for row in rows if row["delay_s"]):
        line = np.array([float(row[f"{axis}_m"]) - float(row[f"tx_{axis}_m"]) for axis in "xyz"])
        wavelengths = np.linalg.norm(line) * float(row["carrier_ghz"]) / 0.299792458
        gain = 10 ** (float(row["gain_db"]) / 20) * np.exp(1j * float(row["phase_rad"]))
        assert gain == pytest.approx(np.exp(0.5j - 2j * np.pi * wavelengths) / (4 * np.pi * wavelengths), rel=1e-4)
        for prefix, sign in (("", 1), ("arrival_", -1)):
            turn, zenith = np.radians([float(row[f"{prefix}{name}_deg"]) for name in ("azimuth", "zenith")])
            direction = [np.sin(zenith) * np.cos(turn), np.sin(zenith) * np.sin(turn), np.cos(zenith)]
            assert direction == pytest.approx(sign * line / np.linalg.norm(line), abs=1e-5)


@pytest.mark.parametrize("synthetic_array", [True, False])
def test_sionna_gains_get_the_delay_once(tmp_path: Path, synthetic_array: bool) -> None:
    traced = SimpleNamespace(**sionna(synthetic_array))
    table = paths.from_sionna(traced, carrier_ghz=CARRIER_GHZ, rx_positions=RECEIVERS, tx_positions=MASTS)
    rows = read_by_twin(tmp_path, table)
    assert_free_space(rows, 4)
    assert {(row["id"], row["cell"], row["doppler_hz"]) for row in rows[:4]} == {("", "tx0", "7"), ("", "tx1", "7")}


def test_saved_sionna_snapshots_make_routes(tmp_path: Path) -> None:
    np.savez(tmp_path / "paths.npz", **sionna())
    with np.load(tmp_path / "paths.npz") as saved:
        tables = [paths.from_sionna(saved, carrier_ghz=CARRIER_GHZ, ids=["a,1", "b", "c"], time_s=t) for t in (0, 0.5)]
    rows = read_by_twin(tmp_path, *tables)
    assert {(row["id"], row["time_s"]) for row in rows} == {(i, t) for i in ("a,1", "b", "c") for t in ("0", "0.5")}


@pytest.mark.parametrize("holds_delay", [True, False])
def test_deepmimo_phases_get_the_delay_once(tmp_path: Path, holds_delay: bool) -> None:
    table = paths.from_deepmimo(deepmimo(holds_delay), carrier_ghz=CARRIER_GHZ, phase_holds_delay=holds_delay)
    assert_free_space(read_by_twin(tmp_path, table), 2)


@pytest.mark.parametrize(
    ("changed", "options", "cause"),
    [
        ({"a": np.ones((3, 1, 2, 1, 2, 1), complex)}, {}, "not `cir"),
        ({"tau": np.ones((3, 2, 5))}, {}, "tau has the shape"),
        ({"phi_r": None}, {}, "no array named phi_r"),
        ({}, {"carrier_ghz": 3.5e9}, "in GHz"),
        ({}, {"rx_positions": None}, "or ids"),
        ({}, {"ids": ["a", "a", "b"]}, "3 different names"),
        ({}, {"tx_positions": MASTS.T}, r"not \(2, 3\)"),
    ],
)
def test_a_mistake_is_named(changed: dict[str, Any], options: dict[str, Any], cause: str) -> None:
    options = {"carrier_ghz": CARRIER_GHZ, "rx_positions": RECEIVERS, **options}
    with pytest.raises(ValueError, match=cause):
        paths.from_sionna(sionna() | changed, **options)
