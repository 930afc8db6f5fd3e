"""The built program, which TWIN names, and Octave."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TWIN = os.environ['TWIN']


def attempt(*words):
    return subprocess.run([TWIN, *map(str, words)], capture_output=True, encoding='utf-8', timeout=180)


def twin(*words):
    done = attempt(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def octave(script, folder, **environment):
    """Runs it in a folder, with the client on its path, and gives what it printed."""
    (folder / 'test_script.m').write_text(script, encoding='utf-8')
    done = subprocess.run(
        ['octave-cli', '--quiet', '--norc', '--no-history', '--path', ROOT / 'clients/matlab', 'test_script.m'],
        cwd=folder, capture_output=True, encoding='utf-8', timeout=180,
        env=os.environ | {'PATH': f'{Path(TWIN).parent}:{os.environ["PATH"]}', 'LC_ALL': 'C.UTF-8'} | environment)
    assert done.returncode == 0, done.stderr
    return done.stdout
