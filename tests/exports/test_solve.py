"""`twin solve` on files from NumPy, SciPy and hdf5storage, judged by the paper's equations in double precision."""

import json
from pathlib import Path

import hdf5storage
import numpy as np
import pytest
import scipy.io
from program import attempt, twin

NOISE_W, GAIN, BUDGET_W = 10**-13.4, 10**0.5, 0.01
SMALL = ['--set', 'metasurface.layers=3']


def channels(*shape):
    rng = np.random.default_rng(1)
    return 1e-5 * (rng.normal(size=shape) + 1j * rng.normal(size=shape))


def diffraction(side, layers, antennas):
    """W1 and W by Rayleigh-Sommerfeld, in wavelengths."""
    def row(count):
        return 0.5 * np.arange(count) - 0.25 * (count - 1)

    def between(targets, sources):
        distance = np.sqrt(((targets[:, None] - sources) ** 2).sum(-1) + (5 / layers) ** 2)
        cosine = 5 / layers / distance
        return 0.25 * cosine / distance * (1 / (2 * np.pi * distance) - 1j) * np.exp(2j * np.pi * distance)

    atoms = np.array([(x, y) for y in row(side) for x in row(side)])
    return between(atoms, np.array([(x, 0) for x in row(antennas)])), between(atoms, atoms)


def sinrs(h, phases, power_w):
    g, w = diffraction(round(h.shape[1] ** 0.5), len(phases), len(h))
    for layer, phase in enumerate(phases):
        g = np.diag(np.exp(1j * phase)) @ (w @ g if layer else g)
    received = GAIN * abs(h @ g) ** 2 * power_w
    return np.diag(received) / (received.sum(1) - np.diag(received) + NOISE_W)


def assert_true_rates(result, h, prefix=''):
    phases, power_w, sinr_db, rates, sums = (
        np.asarray(result[prefix + name], float)
        for name in 'phases_rad power_w sinr_db rate_bps_hz sum_rate_bps_hz'.split())
    true = np.array([sinrs(*one) for one in zip(h, phases, power_w, strict=True)])
    np.testing.assert_allclose(rates, np.log2(1 + true), atol=1e-3)
    np.testing.assert_allclose(sums, np.log2(1 + true).sum(1), atol=1e-3)
    np.testing.assert_allclose(10 ** (sinr_db / 10), true, rtol=1e-3, atol=1e-9)
    assert (power_w >= 0).all() and (power_w.sum(1) <= BUDGET_W * (1 + 1e-9)).all()


def blocks_first(path):
    return {name: np.moveaxis(array, -1, 0) if array.shape[-1] > 1 else array[..., 0]
            for name, array in scipy.io.loadmat(path).items() if name[0] != '_'}


@pytest.fixture(scope='module')
def solved(tmp_path_factory):
    """Three users, whose antennas and 5 x 5 atoms follow from the file."""
    folder, h = tmp_path_factory.mktemp('solve'), channels(6, 3, 25)
    np.save(folder / 'h.npy', h)
    twin('solve', folder / 'h.npy', '--out', folder / 'result.npz', *SMALL)
    return h, dict(np.load(folder / 'result.npz'))


def test_the_rates_are_those_of_the_phases_and_powers(solved):
    h, result = solved
    assert_true_rates(result, h)
    assert result['phases_rad'].shape == (6, 3, 25)
    assert set(np.round(result['phases_rad'].ravel() / (np.pi / 2), 9)) == {0, 1, 2, 3}
    for name, matrix in zip(['W1', 'W'], diffraction(5, 3, 3)):
        np.testing.assert_allclose(result[name], matrix, atol=1e-14)
    assert (result['gain'], result['noise_w']) == pytest.approx((GAIN, NOISE_W), rel=1e-12, abs=0)
    assert json.loads(str(result['scenario_json']))['optimizer']['warm_start'] is False


def test_version_7_3_in_matlabs_order_and_backward_gives_the_same(solved, tmp_path):
    h, result = solved
    workspace = {'data': {'H': np.moveaxis(h[::-1], 0, -1)}, 'W': result['W'], 'title': 'mine'}
    hdf5storage.savemat(str(tmp_path / 'h.mat'), workspace, store_python_metadata=False)
    done = attempt('solve', tmp_path / 'h.mat', '--out', tmp_path / 'result.mat', *SMALL)
    assert "'data.H' has the shape [3, 25, 6], and is read as [users, atoms, blocks]" in done.stderr
    again = blocks_first(tmp_path / 'result.mat')
    for name in ['phases_rad', 'power_w', 'sinr_db', 'sum_rate_bps_hz']:
        np.testing.assert_array_equal(again[name][::-1], result[name])
    np.testing.assert_array_equal(again['W1'].T, result['W1'])


def test_one_channel_in_json_has_no_further_axis(solved, tmp_path):
    h, result = solved
    (tmp_path / 'h.json').write_text(json.dumps({'real': h[4].real.tolist(), 'imag': h[4].imag.tolist()}))
    twin('solve', tmp_path / 'h.json', '--out', tmp_path / 'result.json', *SMALL)
    again = json.loads((tmp_path / 'result.json').read_text())
    assert again['phases_rad'] == result['phases_rad'][4].tolist()
    assert again['sum_rate_bps_hz'] == result['sum_rate_bps_hz'][4]
    assert again['W1']['imag'] == result['W1'].imag.tolist()


def test_given_phases_and_powers_are_scored_beside_a_baseline(solved, tmp_path):
    h, result = solved
    phases = np.random.default_rng(2).integers(4, size=(6, 3, 25)) * np.pi / 2
    mine = {'theta': np.exp(1j * phases).T, 'power_w': [0.002, 0, 0.007], 'H': h, 'other': 2 * h}
    scipy.io.savemat(tmp_path / 'h.mat', {'A': mine.pop('other'), 'B': mine.pop('H')})
    scipy.io.savemat(tmp_path / 'mine.mat', mine, do_compression=True)
    twin('solve', tmp_path / 'h.mat', '--variable', 'B', '--phases', tmp_path / 'mine.mat', '--method', 'codebook',
         '--out', tmp_path / 'result.npy', *SMALL)
    scored = np.load(tmp_path / 'result.npy')
    assert_true_rates(scored, h)
    assert_true_rates(scored, h, 'given_')
    np.testing.assert_allclose(scored['given_phases_rad'], phases)
    np.testing.assert_allclose(scored['given_power_w'], [mine['power_w']] * 6)
    assert (scored['sum_rate_bps_hz'] < result['sum_rate_bps_hz']).all()


@pytest.mark.parametrize('words, cause', [
    (['--set', 'radio.antennas=2'], 'the channels have 3 users, each needs an antenna, and there are 2'),
    (['--set', 'csi.delay_blocks=1'], "csi.delay_blocks: `twin solve` takes each channel by itself"),
    (['--set', 'cells=[{id: a}, {id: b}]'], 'cells: `twin solve` is for one stack'),
    (['--set', 'radio.subbands=4'], 'radio.subbands: `twin solve` takes one row'),
    (['--phases', 'off.npy', *SMALL], "off.npy: 0.3 rad is none of this stack's 4 phases"),
    (['--out', 'h.npy', '--overwrite'], 'h.npy: this is one of the inputs'),
])
def test_what_cannot_work_is_refused_by_name(solved, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    np.save('h.npy', solved[0])
    np.save('off.npy', np.full((3, 25), 0.3))
    done = attempt('solve', 'h.npy', *words)
    assert (done.returncode, done.stdout) == (2, '')
    assert cause in done.stderr


@pytest.mark.parametrize('name', ['testcomplex_6.1_SOL2', 'testdouble_7.4_GLNX86', 'testhdf5_7.4_GLNX86'])
def test_files_that_matlab_wrote_are_read(name, tmp_path):
    """SciPy ships them: big-endian, compressed, and version 7.3. Each has nine angles, or their phasors."""
    angles = np.arange(9) * np.pi / 4
    h = channels(1, 1, 9)
    np.save(tmp_path / 'h.npy', h)
    twin('solve', tmp_path / 'h.npy', '--phases', Path(scipy.io.__file__).parent / f'matlab/tests/data/{name}.mat',
         '--set', 'metasurface={layers: 1, atoms_x: 3, atoms_y: 3, phase_bits: 3}', '--out', tmp_path / 'r.npz')
    np.testing.assert_allclose(np.load(tmp_path / 'r.npz')['given_phases_rad'], [angles % (2 * np.pi)], atol=1e-12)
