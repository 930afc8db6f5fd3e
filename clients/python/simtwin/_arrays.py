"""Phases and channels as NumPy arrays."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import v1


def cell_settings(scenario: v1.Scenario, cell: str = "") -> tuple[v1.RadioSettings, v1.MetasurfaceSettings]:
    """The scenario's radio and stack, with what the cell overrides. Default: the first cell, as in a frame."""
    if not all(scenario.metasurface.HasField(name) for name in ("layers", "atoms_y", "atoms_x", "phase_bits")):
        raise ValueError("the scenario lacks its defaults: take it from a TwinInfo, or from load_scenario")
    own = next((each for each in scenario.cells if cell in ("", each.id)), None)
    if own is None:
        if cell:
            known = ", ".join(each.id for each in scenario.cells[:10]) + ", ..." * (len(scenario.cells) > 10)
            raise ValueError(f"the scenario has no cell {cell!r}; it has {known or 'no `cells`'}")
        return scenario.radio, scenario.metasurface
    merged = v1.CellSettings(radio=scenario.radio, metasurface=scenario.metasurface)
    merged.MergeFrom(own)
    return merged.radio, merged.metasurface


def stack_shape(stack: v1.MetasurfaceSettings) -> tuple[int, int, int]:
    return stack.layers, stack.atoms_y, stack.atoms_x


def phases_rad(configuration: v1.Configuration, scenario: v1.Scenario, *, cell: str = "") -> NDArray[np.float64]:
    """A configuration's phases as [layers, atoms_y, atoms_x], whether they are discrete or continuous."""
    _, stack = cell_settings(scenario, cell)
    shape, bits = stack_shape(stack), stack.phase_bits
    values = np.array(configuration.phase_indices if bits else configuration.phases_rad, dtype=np.float64)
    if values.size != np.prod(shape):
        raise ValueError(f"the configuration has {values.size} phases, and the stack {np.prod(shape)} atoms")
    values *= 2 * np.pi / 2**bits if bits else 1
    return values.reshape(shape)


def to_configuration(phases: ArrayLike, scenario: v1.Scenario, *, cell: str = "") -> v1.Configuration:
    """Takes radians as [layers, atoms_y, atoms_x], [layers, atoms] or flat, and rounds them to the stack's levels."""
    _, stack = cell_settings(scenario, cell)
    layers, atoms_y, atoms_x = shape = stack_shape(stack)
    if np.iscomplexobj(phases):
        raise ValueError("phases are real, in radians: take numpy.angle of complex coefficients")
    values = np.asarray(phases, dtype=np.float64)
    if values.shape not in (shape, (layers, atoms_y * atoms_x), (layers * atoms_y * atoms_x,)):
        raise ValueError(f"phases of shape {values.shape} do not fit a stack of (layers, atoms_y, atoms_x) = {shape}")
    if not np.isfinite(values).all():
        raise ValueError("phases must be finite")
    values = values.ravel() % (2 * np.pi)
    levels = 2**stack.phase_bits
    if levels == 1:
        return v1.Configuration(phases_rad=values.tolist())
    return v1.Configuration(phase_indices=(np.rint(values * levels / (2 * np.pi)).astype(int) % levels).tolist())


def to_array(vector: v1.ComplexVector) -> NDArray[np.complex128]:
    values = np.array(vector.real, dtype=np.complex128)
    values.imag = np.array(vector.imag)
    return values


def to_vector(values: ArrayLike) -> v1.ComplexVector:
    """One row, such as a channel for a `supply_channel` command."""
    row = np.asarray(values, dtype=np.complex128)
    if row.ndim != 1:
        raise ValueError(f"a vector has one dimension, not the shape {row.shape}")
    return v1.ComplexVector(real=row.real.tolist(), imag=row.imag.tolist())


def channels(
    source: v1.Frame | v1.Csi, user_ids: Sequence[str] | None = None, *, believed: bool = False, cell: str = ""
) -> NDArray[np.complex128]:
    """The rows h^H as [users, atoms], in the order of `user_ids` or else of `source.users`.

    A user whose channel is not there, such as one who waits, has zeros. Of a frame, `believed` gives the rows that
    the optimizer was given, in place of the true ones. A Csi has only those. With `cell`, only its users count.
    With `radio.subbands` a row holds each in turn, so reshape the result to [users, subbands, atoms].
    """
    part = "believed_channel" if believed and isinstance(source, v1.Frame) else "channel"
    users: Iterable[v1.UserFrame | v1.UserCsi] = source.users
    vectors = {user.id: getattr(user, part) for user in users if cell in ("", user.cell)}
    if vectors and not any(vector.real for vector in vectors.values()):
        raise ValueError("the frame carries no channels: ask for them with include=[FRAME_PART_CHANNELS]")
    wanted = list(vectors) if user_ids is None else user_ids
    sizes = {len(vectors[user_id].real) for user_id in wanted if user_id in vectors} - {0}
    if len(sizes) > 1:
        raise ValueError(f"these users' cells have stacks of {sorted(sizes)} atoms in a layer: choose a cell")
    atoms = max(sizes or {len(vector.real) for vector in vectors.values()}, default=0)
    rows = np.zeros((len(wanted), atoms), dtype=np.complex128)
    for row, user_id in zip(rows, wanted):
        if user_id in vectors and vectors[user_id].real:
            row[:] = to_array(vectors[user_id])
    return rows
