"""The examples of docs/matlab.md as they stand there, and clients/matlab, in Octave against a real server."""

import os
import re
import subprocess

import pytest
from program import ROOT, TWIN, octave

EXAMPLES = re.findall(r'```matlab\n(.*?)```', (ROOT / 'docs/matlab.md').read_text(encoding='utf-8'), re.DOTALL)
TOKEN = 'a-token-that-is-long-enough-for-the-server'
REFUSED = """
function refused(identifier, text, action)
  try, action(); catch fault
    assert(fault.identifier, identifier);
    assert(~isempty(strfind(fault.message, text)), fault.message);
    return
  end
  error('it was not refused');
end
"""


@pytest.fixture(scope='module')
def url():
    command = [TWIN, 'serve', '--port', '0', '--http-port', '0', '--clock', 'lockstep']
    environment = os.environ | {'TWIN_CONTROLLER_TOKEN': TOKEN}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            yield next(line.split()[1] for line in server.stdout if line.startswith('HTTP:'))
        finally:
            server.kill()


def test_the_first_example_gives_a_result_in_ten_lines(tmp_path):
    assert len(EXAMPLES) == 3 and len(EXAMPLES[0].splitlines()) <= 10
    printed = octave("randn('state', 1);\n" + EXAMPLES[0], tmp_path)
    twins, mine = map(float, re.search(r'Twin: (\S+) bit/s/Hz, by the formula: (\S+)', printed).groups())
    assert twins > 15 and mine == pytest.approx(twins, abs=0.002)


def test_twin_solve(tmp_path):
    scratch = tmp_path / "it's $HOME"
    scratch.mkdir()
    octave("randn('state', 1); rand('state', 1);\n" + REFUSED + EXAMPLES[1] + """
        assert(all(diff(mean([ours.given_sum_rate_bps_hz, paper.sum_rate_bps_hz, ours.sum_rate_bps_hz])) > 1));
        assert(size(ours.phases_rad), [7, 49, 20]);
        assert(sum(ours.power_w), 0.1 * ones(1, 20), 1e-6);
        assert(any(strfind(ours.notes{1}, '[users, atoms, blocks]')));
        twin_solve(ones(2, 9), 'name', 'a"; touch made; ''$(touch made)');
        assert(any(strfind(lastwarn(), 'path loss')) && ~exist('made', 'file'));
        refused('twin:refused', 'power_dbm', @() twin_solve(H, 'radio.powr_dbm', 20));
        setenv('TWIN', '/no/such/program');
        refused('twin:program', 'install it', @() twin_solve(H));
    """, tmp_path, TMPDIR=str(scratch))
    assert not list(scratch.glob('oct-*'))


def test_a_twin_is_stepped_steered_and_measured(url, tmp_path):
    octave(f"url = '{url}';\n" + REFUSED + EXAMPLES[2].replace('http://127.0.0.1:8080', url) + """
        assert(r.block, (0:99)');
        assert(r.id, {'u0'; 'u1'; 'u2'; 'u3'});
        assert(sum(r.rate_bps_hz)', r.sum_rate_bps_hz, 1e-9);
        assert(isnan(r.sinr_db), r.power_w == 0);
        users = cellfun(@(frame) frame.users(:), r.frames, 'UniformOutput', false);
        users(~cellfun(@iscell, users)) = cellfun(@num2cell, users(~cellfun(@iscell, users)), 'UniformOutput', false);
        users = vertcat(users{:});
        assert(users{end}.weight, 4);
        assert(window.kpis.delivered_bits, sum(cellfun(@(user) str2double(user.delivered_bits), users)));
        assert(window.kpis.delivered_bits > 1e6 && numel(window.users) == 4 && window.first_block == 0);
        assert(next.phases_rad, solved.phases_rad, 1e-12);
        refused('twin:NOT_FOUND', twin.id, @() twin_step(twin));

        % With full buffers, what was solved here is what the twin achieves.
        twin = twin_create(url, struct('metasurface', struct('layers', 2, 'phase_bits', 0)));
        refused('twin:FAILED_PRECONDITION', 'fewer than a window', @() twin_kpis(twin, 5));
        [r, H] = twin_step(twin, 0);
        assert(isempty(r.block) && isequal(r.next_id, {'u0'; 'u1'; 'u2'; 'u3'}));
        solved = twin_solve(H, 'metasurface', twin.scenario.metasurface);
        assert(twin_impose(twin, solved.phases_rad), 0);
        r = twin_step(twin);
        assert(r.sum_rate_bps_hz, solved.sum_rate_bps_hz, 0.05);
        twin_apply(twin, 'release', struct(), 'remove_user', struct('id', 'u1'), 'add_user', struct('id', 'Zoë "2"'));
        r = twin_step(twin, 11);
        assert(r.id{end}, 'Zoë "2"');
        assert(twin_kpis(twin, 5).sum_rate_bps_hz.mean, mean(r.sum_rate_bps_hz(5:9)), 1e-9);

        refused('twin:arguments', '2 layers x 49 atoms', @() twin_impose(twin, zeros(49, 2)));
        refused('twin:arguments', 'has 4 phases', @() twin_impose(twin_connect(url), ones(7, 49)));
        refused('twin:INVALID_ARGUMENT', 'weight', @() twin_apply(twin, 'set_weight', struct('id', 'u0')));
        setenv('TWIN_TOKEN', '');
        refused('twin:UNAUTHENTICATED', 'token', @() twin_step(twin));
    """, tmp_path, TWIN_TOKEN=TOKEN)


def test_measurements_from_octave_calibrate_a_cell(tmp_path):
    """With one probe, Octave drops the last axis of the fields."""
    (tmp_path / 's.yaml').write_text("""
        metasurface: {layers: 1, atoms_x: 3, atoms_y: 2}
        cells: [{id: a}, {id: b, position: [50, 0], radio: {antennas: 2}, hardware: {phase_error_rad: 0.3}}]
    """)
    printed = octave("""
        assert(system('twin measure s.yaml --cell b --probe 0.02,0.01,0.1 --snr-db 50 --out m.mat'), 0);
        load m.mat
        assert(size(fields), [200, 2]);
        fields = 3j * fields(:, [2, 1]); antennas = [1, 0]; phases_rad = phase_indices * pi / 2;
        save -v7 mine.mat fields antennas phases_rad probes_m
        assert(system('twin calibrate mine.mat --scenario s.yaml --cell b --out b.json'), 0);
    """, tmp_path)
    nominal, calibrated = map(float, re.findall(r'(\S+) dB', printed))
    assert nominal > -25 and calibrated < -45
