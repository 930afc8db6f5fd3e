"""Exports, read back by independent readers and compared with the frames that `twin run` printed."""

import csv
import json
import subprocess
from pathlib import Path

import hdf5storage
import numpy as np
import pytest
import scipy.io
from program import attempt, octave, twin

HERE = Path(__file__).parent
DATA_FIELDS = ('_bits', '_packets', '_us', '_share', '_usage', 'met', 'missed')
IDS = ['=1+1', 'Zoë, "the second" 🚲', '-7', '@home;=2']

VIDEO = {'video': {'rate_mbps': 9, 'frame_rate_hz': 2000}, 'slice': IDS[3], 'deadline_ms': 3}

# Nobody exists in block 0, and then more users than antennas.
SCENARIO = {
    'radio': {'antennas': 2},
    'metasurface': {'layers': 2, 'atoms_x': 3, 'atoms_y': 2},
    'reference': {'zero_forcing_antennas': 2},
    'user_line': {'count': 0},
    'clock': {'duration_s': 0.012},
    'events': [
        {'at_s': 0.001 * (k + 1), 'command': {'add_user': {'id': name, 'position': {'x_m': k, 'y_m': 2, 'z_m': 1}}}}
        for k, name in enumerate(IDS)
    ] + [
        {'at_s': 0.005, 'command': {'set_traffic': {'id': IDS[0], 'traffic': VIDEO}}},
        {'at_s': 0.011, 'command': {'remove_user': {'id': IDS[0]}}},
    ],
    'link': {'model': 'nr'},
}


class Run:
    def __init__(self, folder, scenario, *options):
        self.folder = folder
        (folder / 'scenario.json').write_text(json.dumps(scenario, ensure_ascii=False, indent=1), encoding='utf-8')
        printed = twin('run', folder / 'scenario.json', '--format', 'jsonl', '--record', folder / 'run.db', *options)
        self.frames = [json.loads(line) for line in printed.splitlines()]

    def export(self, name, *options):
        twin('export', self.folder / 'run.db', '--out', self.folder / name, *options)
        return self.folder / name

    def blocks(self):
        return [block_row(frame) for frame in self.frames]

    def users(self):
        return [block_row(frame) | user_row(user) for frame in self.frames for user in frame['users'] or [{}]]


def block_row(frame):
    same = 'time_s sum_rate_bps_hz planned_sum_rate_bps_hz zero_forcing_rate_bps_hz changed_atoms late lag_us'
    return {name: frame.get(name) for name in same.split()} | {
        'epoch': int(frame['epoch']),
        'block': int(frame['block']),
        'abandoned_bits': int(frame['abandoned_bits']),
        'sum_throughput_bps': frame['throughput_bps'],
        'users': len(frame['users']),
        'solve_time_us': frame['solver']['solve_time_us'],
        'sweeps': frame['solver']['sweeps'],
        'outcome': frame['solver']['outcome'].removeprefix('SOLVE_OUTCOME_').lower(),
    }


def user_row(user):
    if 'queue_bits' not in user:
        user = {name: value for name, value in user.items() if not name.endswith(DATA_FIELDS)}
    fields = user | user.get('position', {})
    names = 'id x_m y_m z_m antenna power_w sinr_db planned_sinr_db rate_bps_hz throughput_bps weight'
    names += ' path_loss_db line_of_sight mcs block_error prb_usage burst_share power_share guarantee_unmet'
    names += ' interference_dbm'
    counts = 'queue_bits arrived_bits delivered_bits dropped_bits sent_packets queue_delay_us dropped_packets'
    counts += ' lost_packets deadlines_met deadlines_missed'
    delays = user.get('delays_us')
    return {name: fields.get(name) for name in names.split()} | {
        name: int(user[name]) if name in user else None for name in counts.split()
    } | {
        'slice': user.get('slice') or None,
        'cell': user.get('cell') or None,
        'out_of_coverage': user['out_of_coverage'] if user.get('cell') else None,
        'interrupted': user['interrupted'] if user.get('cell') else None,
        'delivered_packets': None if delays is None else len(delays),
        'mean_delay_us': sum(delays) / len(delays) if delays else None,
        'max_delay_us': max(delays) if delays else None,
    }


def read_parquet(path):
    return json.loads(subprocess.check_output(['node', HERE / 'read-parquet.mjs', path], timeout=180))


def assert_array(array, values):
    absent = {'i': -1, 'U': ''}.get(array.dtype.kind, np.nan)
    np.testing.assert_array_equal(array, [absent if value is None else value for value in values])


@pytest.fixture(scope='module')
def run(tmp_path_factory):
    run = Run(tmp_path_factory.mktemp('exports'), SCENARIO)
    assert [len(frame['users']) for frame in run.frames[:5]] == [0, 1, 2, 3, 4]
    return run


@pytest.mark.parametrize('rows', ['users', 'blocks'])
def test_csv_is_exact_and_ids_stay_text(run, rows):
    with run.export(f'{rows}.csv', '--rows', rows).open(encoding='utf-8', newline='') as file:
        table = list(csv.DictReader(file))
    expected = getattr(run, rows)()
    guarded = {'=1+1': "'=1+1", '@home;=2': "'@home;=2"}
    for got, want in zip(table, expected, strict=True):
        read = {name: None if not cell else cell if name in ('id', 'outcome', 'slice') else float(cell)
                for name, cell in got.items()}
        assert read == {name: guarded.get(value, value) for name, value in want.items()}


@pytest.mark.parametrize('rows', ['users', 'blocks'])
def test_parquet_is_exact(run, rows):
    table = read_parquet(run.export(f'{rows}.parquet', '--rows', rows))
    assert table['rows'] == getattr(run, rows)()
    assert table['metadata']['twin.export_version'] == '1'
    assert json.loads(table['metadata']['twin.scenario'])['radio']['antennas'] == 2


def test_npz_holds_both_tables_and_the_phases(run):
    arrays = np.load(run.export('run.npz'), allow_pickle=False)
    for name in run.blocks()[0]:
        assert_array(arrays[name], [row[name] for row in run.blocks()])
    users = [row for row in run.users() if row['id'] is not None]
    for name in user_row({}):
        assert_array(arrays['user_' + name], [row[name] for row in users])
    assert_array(arrays['block'][arrays['user_frame']], [row['block'] for row in users])
    assert arrays['phase_indices'].shape == (12, 2, 6)
    assert_array(arrays['phase_indices'].reshape(12, -1), [f['configuration']['phase_indices'] for f in run.frames])
    assert arrays['export_version'] == 1
    assert json.loads(str(arrays['scenario_json']))['events'][1]['command']['add_user']['id'] == IDS[1]
    assert not list(run.folder.glob('.*'))


def test_kpis_are_sums_of_the_frames_in_every_format(run):
    table = read_parquet(run.export('kpis.parquet', '--rows', 'kpis', '--window-blocks', 8))['rows']
    arrays = np.load(run.export('kpis.npz', '--rows', 'kpis', '--window-blocks', 8))
    slices = [row for row in table if row['scope'] == 'slice']
    parts = [row for row in run.users() if row['slice']]
    assert [(row['id'], row['block'], row['blocks']) for row in slices] == [(IDS[3], 0, 8), (IDS[3], 8, 4)]
    assert sum(row['arrived_bits'] for row in slices) == sum(row['arrived_bits'] for row in parts) > 0
    assert max(row['delay_max_ms'] or 0 for row in slices) == max(row['max_delay_us'] or 0 for row in parts) / 1000 > 0
    for name in table[0]:
        assert_array(arrays[name], [row[name] for row in table])


def test_continuous_phases_and_several_row_groups(tmp_path):
    run = Run(tmp_path, {
        'metasurface': {'layers': 1, 'atoms_x': 2, 'atoms_y': 2, 'phase_bits': 0},
        'crowds': [{'count': 1700}],
        'clock': {'duration_s': 0.02},
    })
    table = read_parquet(run.export('run.parquet'))
    assert table['groups'] == 2
    assert table['rows'] == run.users()
    phases = np.load(run.export('run.npz'))['phases_rad']
    assert_array(phases[:, 0], np.float32([frame['configuration']['phases_rad'] for frame in run.frames]))


def load_mat(path):
    """As NumPy would have it: vectors flat, the repeated axis first, and cell arrays as text."""
    def plain(array):
        if array.dtype == object:
            return np.array([''.join(np.ravel(text)) for text in array.ravel()], str)
        return array.ravel() if array.ndim == 1 or array.shape[1:] == (1,) else np.moveaxis(array, -1, 0)

    is_hdf5 = path.read_bytes().startswith(b'MATLAB 7.3')
    variables = hdf5storage.loadmat(str(path)) if is_hdf5 else scipy.io.loadmat(path)
    return {name: plain(array) for name, array in variables.items() if name[0] != '_'}


def assert_like_npz(variables, arrays):
    assert set(variables) == set(arrays)
    for name, array in arrays.items():
        if array.dtype.kind == 'i':
            array = np.where(array < 0, np.nan, array + name.endswith(('_frame', '_user')))
        np.testing.assert_array_equal(variables[name], array, err_msg=name)


def test_mat_holds_what_npz_does_with_indices_from_one(run):
    arrays = np.load(run.export('like.npz'))
    assert_like_npz(load_mat(run.export('run.mat')), arrays)
    assert_like_npz(load_mat(run.export('large.mat', '--mat-version', '7.3')), arrays)
    printed = octave("""
        run = load('run.mat');
        mine = strcmp(run.user_id, 'Zoë, "the second" 🚲');
        assert(islogical(run.late) && isequal(size(run.phase_indices), [2, 6, 12]));
        assert(jsondecode(run.scenario_json).radio.antennas, 2);
        fprintf('%.17g\\n', [run.time_s(run.user_frame(mine)), run.user_rate_bps_hz(mine)]');
    """, run.folder)
    mine = [[row['time_s'], row['rate_bps_hz']] for row in run.users() if row['id'] == IDS[1]]
    assert np.array(printed.split(), float).reshape(-1, 2).tolist() == mine


# Unlike stacks, a cell that stays silent, and a user who is sent from one cell to another.
NETWORK = {
    'radio': {'antennas': 2, 'power_dbm': 30},
    'metasurface': {'layers': 2, 'atoms_x': 3, 'atoms_y': 2},
    'channel': {'model': 'free_space'},
    'cells': [
        {'id': 'west', 'position': [0, 0], 'azimuth_deg': 0},
        {'id': 'silent', 'position': [0, 5000], 'azimuth_deg': 90},
        {'id': '=east', 'position': [100, 0], 'azimuth_deg': 180, 'radio': {'antennas': 3},
         'metasurface': {'layers': 3, 'atoms_y': 3, 'phase_bits': 0}},
    ],
    'users': [{'id': name, 'position': [x, y]} for name, x, y in [('a', 30, 5), ('b', 45, -9), ('c', 75, 3)]],
    'events': [{'at_s': 0.003, 'command': {'hand_over': {'id': 'b'}, 'cell': '=east'}}],
    'handover': {'interruption_ms': 1},
    'optimizer': {'nulls': 1},
    'clock': {'duration_s': 0.006},
}
VECTORS = ['channel', 'believed_channel', 'aperture_field']


@pytest.fixture(scope='module')
def network(tmp_path_factory):
    run = Run(tmp_path_factory.mktemp('network'), NETWORK, '--include', 'channels,aperture_fields,measurements')
    run.arrays = dict(np.load(run.export('run.npz')))
    return run


def network_rows(frames, table):
    for frame in frames:
        rows = {
            'cells': [
                {name: value for name, value in cell.items() if not isinstance(value, (dict, list))}
                | {name: cell['solver'][name] for name in ['solve_time_us', 'sweeps']}
                | {'outcome': cell['solver']['outcome'].removeprefix('SOLVE_OUTCOME_').lower()}
                for cell in frame['cells']],
            'handovers': [
                one | {'cause': one['cause'].removeprefix('HANDOVER_CAUSE_').lower()} for one in frame['handovers']],
            'nulls': [{'cell': one['id'], 'user': user} for one in frame['cells'] for user in one['protected_users']],
            'measurements': [{'user': user['id']} | one for user in frame['users'] for one in user['measurements']],
        }[table]
        yield from ({name: block_row(frame)[name] for name in ['epoch', 'block', 'time_s']} | row for row in rows)


@pytest.mark.parametrize('table', ['cells', 'handovers', 'measurements', 'nulls'])
def test_a_network_has_further_tables(network, table):
    expected = list(network_rows(network.frames, table))
    assert expected and read_parquet(network.export(f'{table}.parquet', '--rows', table))['rows'] == expected
    prefix = table[:-1] + '_'
    assert_array(network.arrays['block'][network.arrays[prefix + 'frame']], [row['block'] for row in expected])
    for name in list(expected[0])[3:]:
        assert_array(network.arrays[prefix + name], [row[name] for row in expected])


def test_a_network_has_kpis_for_each_cell_without_traffic(network):
    rows = read_parquet(network.export('kpis.parquet', '--rows', 'kpis'))['rows']
    assert {(row['scope'], row['id']): row['handovers'] for row in rows} == {
        ('network', ''): 1, ('cell', 'west'): 1, ('cell', '=east'): 0,
        ('user', 'a'): 0, ('user', 'b'): 1, ('user', 'c'): 0}


def test_unlike_stacks_are_padded(network):
    cells = [cell for frame in network.frames for cell in frame['cells']]
    assert {cell['id'] for cell in cells} == {'west', '=east'}
    indices, radians = np.full((len(cells), 3, 9), -1), np.full((len(cells), 3, 9), np.nan, np.float32)
    for row, cell in enumerate(cells):
        if cell['id'] == 'west':
            indices[row, :2, :6] = np.reshape(cell['configuration']['phase_indices'], (2, 6))
        else:
            radians[row] = np.reshape(cell['configuration']['phases_rad'], (3, 9))
    np.testing.assert_array_equal(network.arrays['cell_phase_indices'], indices)
    np.testing.assert_array_equal(network.arrays['cell_phases_rad'], radians)
    assert_like_npz(load_mat(network.export('run.mat')), network.arrays)


@pytest.mark.parametrize('name', VECTORS)
def test_vectors_are_matrices_with_a_row_for_each_antenna(network, name):
    arrays, users = network.arrays, [user for frame in network.frames for user in frame['users']]
    expected = np.zeros_like(arrays[name])
    for row, user in enumerate(users):
        if name in user:
            [(matrix, antenna)] = np.argwhere(arrays[name + '_user'] == row)
            assert (antenna, arrays[name + '_cell'][matrix]) == (user['antenna'], user['cell'])
            assert arrays[name + '_frame'][matrix] == arrays['user_frame'][row]
            values = np.array(user[name]['real']) + 1j * np.array(user[name]['imag'])
            expected[matrix, antenna, :len(values)] = values
    assert expected.shape == (12, 3, 9) and expected.any((1, 2)).all()
    np.testing.assert_array_equal(arrays[name], expected)


def test_tables_carry_vectors_and_name_what_they_leave_out(network):
    users = [user for frame in network.frames for user in frame['users']]
    lists = [{f'{name}_{part}': user.get(name, {}).get(part) for name in VECTORS for part in ['real', 'imag']}
             for user in users]
    assert None in lists[10].values() and any(row['interference_dbm'] for row in network.users())
    table = [{name: row.get(name) for name in lists[0] | row}
             for row in read_parquet(network.export('users.parquet'))['rows']]
    assert table == [row | more for row, more in zip(network.users(), lists, strict=True)]

    done = attempt('export', network.folder / 'run.db', '--out', network.folder / 'users.csv')
    assert 'leaves out the phases (in .npz or .mat); the cells (--rows cells); the handovers' in done.stderr
    with (network.folder / 'users.csv').open(newline='') as file:
        assert [{name: [*map(float, row[name].split())] or None for name in lists[0]}
                for row in csv.DictReader(file)] == lists


def test_subbands_have_an_axis_of_their_own(tmp_path):
    run = Run(tmp_path, {
        'radio': {'antennas': 2, 'subbands': 3, 'bandwidth_mhz': 400},
        'metasurface': {'layers': 2, 'atoms_x': 2, 'atoms_y': 2},
        'channel': {'model': 'free_space'},
        'user_line': {'count': 3},
        'clock': {'duration_s': 0.004},
    }, '--include', 'channels,aperture_fields')
    users = [user for frame in run.frames for user in frame['users']]
    sinrs = np.float32([user.get('subband_sinr_db') or [np.nan] * 3 for user in users])
    assert np.isnan(sinrs).any() and np.isfinite(sinrs).any()
    arrays = np.load(run.export('run.npz'))
    np.testing.assert_array_equal(arrays['user_subband_sinr_db'], sinrs)
    assert (arrays['channel'].shape, arrays['aperture_field'].shape) == ((4, 2, 3, 4), (4, 2, 4))
    assert arrays['channel'].imag.reshape(8, 12).tolist() == [
        users[row]['channel']['imag'] for row in arrays['channel_user'].ravel()]
    rows = read_parquet(run.export('run.parquet'))['rows']
    np.testing.assert_array_equal([row.get('subband_sinr_db') or [np.nan] * 3 for row in rows], sinrs)
