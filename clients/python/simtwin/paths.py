"""Turns ray tracers' arrays into Twin's table of paths, for `channel: {model: paths, file: paths.csv}`.

A table maps the name of each column to an array, so `pandas.DataFrame(table)` takes it too.
"""

import csv
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Table", "from_deepmimo", "from_sionna", "write_csv"]

Table = dict[str, NDArray[Any]]
_Floats = NDArray[np.float64]


def from_sionna(
    paths: Any,
    *,
    carrier_ghz: float,
    rx_positions: ArrayLike | None = None,
    tx_positions: ArrayLike | None = None,
    ids: Sequence[str] | None = None,
    cells: Sequence[str] | None = None,
    time_s: float = 0,
) -> Table:
    """Converts Sionna RT 1.x's `Paths`, or a mapping of its arrays by their names.

    Trace with isotropic antennas: the first of each array is used, and its pattern stays in the gains. Positions are
    [receivers or transmitters, 3] in metres. With `ids`, each receiver is a user and this is its snapshot at `time_s`;
    without, the receivers are a grid. `cells` names the transmitters.
    """
    _check_carrier(carrier_ghz)
    given = _field(paths, "a")
    a = np.stack([np.asarray(part) for part in given]) if isinstance(given, tuple) else np.asarray(given)
    if a.ndim == 6 and len(a) == 2 and not np.iscomplexobj(a):
        a = a[0] + 1j * a[1]
    if a.ndim != 5 or not np.iscomplexobj(a):
        raise ValueError(
            f"a has the shape {a.shape}; give `Paths.a`, a pair of [rx, rx_ant, tx, tx_ant, paths], not `cir()`'s"
        )
    gain = a[:, 0, :, 0].astype(complex)

    def read(name: str, default: float | None = None) -> _Floats:
        values = np.asarray(_field(paths, name, None if default is None else np.full(gain.shape, default)), float)
        values = values[:, 0, :, 0] if values.ndim == 5 else values
        if values.shape != gain.shape:
            raise ValueError(f"{name} has the shape {values.shape}, and a has {gain.shape} as [rx, tx, paths]")
        return values

    delay_s = read("tau")
    is_path = (read("valid", 1) != 0) & ~(delay_s < 0) & (gain != 0)
    columns = {
        "delay_s": delay_s,
        "gain_db": 20 * np.log10(np.where(is_path, abs(gain), 1)),
        "phase_rad": np.angle(gain * _lag(carrier_ghz, delay_s)),
        "azimuth_deg": np.degrees(read("phi_t")),
        "zenith_deg": np.degrees(read("theta_t")),
        "arrival_azimuth_deg": np.degrees(read("phi_r")),
        "arrival_zenith_deg": np.degrees(read("theta_r")),
        "doppler_hz": read("doppler", 0),
    }
    return _table(columns, is_path, carrier_ghz, rx_positions, tx_positions, ids, cells, time_s)


def from_deepmimo(
    matrices: Any,
    *,
    carrier_ghz: float,
    phase_holds_delay: bool,
    cell: str = "",
    ids: Sequence[str] | None = None,
    time_s: float = 0,
) -> Table:
    """Converts one transmitter's matrices of DeepMIMO 4: a dataset, or a mapping of them by their names.

    `phase_holds_delay` is true for a scenario that was traced by Wireless InSite, and false for one by Sionna, whose
    phases lack the carrier's delay. The receivers are a grid, unless `ids` makes them users at `time_s`.
    """
    _check_carrier(carrier_ghz)
    shape = np.shape(_field(matrices, "power"))

    def read(name: str) -> _Floats:
        values = np.asarray(_field(matrices, name), float)
        if values.ndim != 2 or values.shape != shape:
            raise ValueError(f"{name} has the shape {values.shape}; each matrix is [receivers, paths], as power is")
        return values[:, np.newaxis]

    delay_s, gain_db = read("delay"), read("power")
    phasor = np.exp(1j * np.radians(read("phase"))) * (1 if phase_holds_delay else _lag(carrier_ghz, delay_s))
    columns = {
        "delay_s": delay_s,
        "gain_db": gain_db,
        "phase_rad": np.angle(phasor),
        "azimuth_deg": read("aod_az"),
        "zenith_deg": read("aod_el"),
        "arrival_azimuth_deg": read("aoa_az"),
        "arrival_zenith_deg": read("aoa_el"),
    }
    rx_positions, tx_positions = _field(matrices, "rx_pos"), _field(matrices, "tx_pos")
    return _table(columns, ~np.isnan(gain_db), carrier_ghz, rx_positions, tx_positions, ids, [cell], time_s)


def write_csv(file: str | os.PathLike[str], *tables: Table) -> None:
    """Writes tables as one, such as the snapshots of a route or the grids of several transmitters."""
    if not tables or any(table.keys() != tables[0].keys() for table in tables):
        raise ValueError("give one table or more, with the same columns")
    with open(file, "w", newline="", encoding="utf-8") as text:
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(tables[0])
        for table in tables:
            rows = zip(*(table[name].tolist() for name in tables[0]), strict=True)
            writer.writerows([cell if cell == cell else "" for cell in row] for row in rows)


def _field(source: Any, name: str, default: Any = None) -> Any:
    value = source[name] if isinstance(source, Mapping) and name in source else getattr(source, name, default)
    if value is None:
        raise ValueError(f"there is no array named {name}")
    return value


def _check_carrier(carrier_ghz: float) -> None:
    if not 0.1 <= carrier_ghz <= 3000:
        raise ValueError(f"carrier_ghz is {carrier_ghz}; give it in GHz, from 0.1 to 3000")


def _lag(carrier_ghz: float, delay_s: _Floats) -> NDArray[np.complex128]:
    return np.asarray(np.exp(-2j * np.pi * float(carrier_ghz) * 1e9 * delay_s))


def _table(
    columns: Mapping[str, _Floats],
    is_path: NDArray[np.bool_],
    carrier_ghz: float,
    rx_positions: ArrayLike | None,
    tx_positions: ArrayLike | None,
    ids: Sequence[str] | None,
    cells: Sequence[str] | None,
    time_s: float,
) -> Table:
    """From arrays of [receivers, transmitters, paths]. A receiver that nothing reaches keeps a row with no path."""
    receivers, transmitters, _ = is_path.shape
    if ids is None and rx_positions is None:
        raise ValueError("give rx_positions for a grid, or ids for users")
    names = [f"tx{index}" for index in range(transmitters)] if cells is None else cells
    for name, given, count in (("ids", ids, receivers), ("cells", names, transmitters)):
        if given is not None and (isinstance(given, str) or len(given) != count or len(set(given)) != count):
            raise ValueError(f"{name} needs {count} different names")

    rx, tx, _ = np.nonzero(is_path)
    unreached = np.flatnonzero(~is_path.any(axis=(1, 2)))
    rx, tx = np.concatenate([rx, unreached]), np.concatenate([tx, np.zeros_like(unreached)])
    table: Table = {"time_s": np.full(len(rx), time_s), "id": np.array([""] * receivers if ids is None else ids)[rx]}
    table |= {name: np.append(values[is_path], np.full(len(unreached), np.nan)) for name, values in columns.items()}
    for prefix, positions, index, count in (("", rx_positions, rx, receivers), ("tx_", tx_positions, tx, transmitters)):
        if positions is not None:
            places = np.atleast_2d(np.asarray(positions, float))
            if places.shape != (count, 3):
                raise ValueError(f"the {prefix or 'rx_'}positions have the shape {places.shape}, not ({count}, 3)")
            table |= {f"{prefix}{axis}_m": places[index, column] for column, axis in enumerate("xyz")}
    return table | {"cell": np.array(names)[tx], "carrier_ghz": np.full(len(rx), carrier_ghz)}
