"""Runs the manual's examples as they are printed. All but one are left to learning/test_training.py."""

import os
import re
import subprocess
import sys

from servers import ROOT


def examples(page: str) -> list[str]:
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def run_example(code: str) -> str:
    environment = os.environ | {"PYTHONPATH": str(ROOT / "clients/python")}
    done = subprocess.run([sys.executable, "-c", code], cwd="/", env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_the_notebook_example() -> None:
    code = examples("docs/python.md")[1]
    assert len(code.splitlines()) <= 10
    printed = run_example(code)
    assert 5 < float(re.findall(r"^west +(\S+)$", printed, re.MULTILINE)[0]) < 50
    assert re.search(r"^bulk .* NaN$", printed, re.MULTILINE) and re.search(r"^video .* 1\.0+$", printed, re.MULTILINE)
