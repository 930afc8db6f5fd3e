"""Runs the examples of the start page and the guides as they are printed, and follows the manual's links."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

from servers import ROOT


def run_page(page: str, folder: Path) -> str:
    environment = os.environ | {
        "PYTHONPATH": str(ROOT / "clients/python"),
        "PATH": f"{Path(os.environ['TWIN']).parent}{os.pathsep}{os.environ['PATH']}",
    }
    printed = ""
    for language, code in re.findall(r"```(sh|python)\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL):
        program = ["bash", "-eo", "pipefail"] if language == "sh" else [sys.executable]
        done = subprocess.run([*program, "-c", code], cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        printed += done.stdout
    return printed


def test_the_first_steps(tmp_path: Path) -> None:
    run_page("start.md", tmp_path)
    assert len((tmp_path / "run.csv").read_text().splitlines()) > 200
    assert (tmp_path / "layers/index.html").exists()


def test_the_controller_empties_the_fullest_cell(tmp_path: Path) -> None:
    lines = run_page("guides/controller.md", tmp_path).splitlines()
    loads = [ast.literal_eval(line.split(" s: ")[1]) for line in lines]
    assert max(loads[-1].values()) <= max(loads[0].values()) - 5


def test_a_trace_a_table_of_sites_and_paths_are_played(tmp_path: Path) -> None:
    assert "market" in run_page("guides/site.md", tmp_path)
    assert "<svg" in (tmp_path / "map.svg").read_text()
    assert "delay_s" in (tmp_path / "paths.csv").read_text()


def test_frames_and_solutions_come_without_a_server(tmp_path: Path) -> None:
    printed = run_page("guides/language.md", tmp_path)
    assert printed.count('"sum_rate_bps_hz":') == 3
    assert 10 < float(re.findall(r"sum rate: \D*([\d.]+)", printed)[0]) < 60


def test_every_link_leads_to_a_file_and_a_heading() -> None:
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    broken, linked = [], set()
    for page in pages:
        for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
            path = (page.parent / target).resolve() if target else page
            linked.add(path)
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8")) if anchor and path.exists() else []
            slugs = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            if not path.exists() or (anchor and anchor not in slugs):
                broken.append(f"{page.name}: {target}#{anchor}")
    assert broken == []
    assert set(pages[1:]) <= linked
