"""Sends a scenario to the server, then the files that the server finds named in it."""

import codecs
import errno
import json
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import grpc
import numpy as np
from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message

from . import v1
from ._errors import ScenarioError, TwinError

_Check = Callable[[v1.CheckScenarioRequest], v1.CheckScenarioResponse]
_UNNAMED = "<scenario>.json"


@dataclass(frozen=True)
class LoadedScenario:
    scenario: v1.Scenario
    """Ready for `create_twin`: its defaults are filled in and its files are inline."""
    warnings: list[v1.Problem]


ScenarioLike = str | os.PathLike[str] | Mapping[str, Any] | v1.Scenario | LoadedScenario
"""The path of a scenario or a trace, the name of a shipped scenario, a dict with a file's keys, or a message."""


def load(source: ScenarioLike, check: _Check, preset: v1.Preset = v1.PRESET_UNSPECIFIED) -> LoadedScenario:
    source = source.scenario if isinstance(source, LoadedScenario) else source
    if isinstance(source, str) and re.fullmatch(r"[\w-]+", source) and not os.path.isfile(source):
        return _load_example(source, check, preset)
    if isinstance(source, (str, os.PathLike)):
        path = Path(source).expanduser()
        request = v1.CheckScenarioRequest(file_name=str(path), content=path.read_bytes(), preset=preset)
        return _send(request, path.parent, check)
    if isinstance(source, (Mapping, v1.Scenario)):
        content = json.dumps(source, default=_to_json, ensure_ascii=False).encode()
        return _send(v1.CheckScenarioRequest(file_name=_UNNAMED, content=content, preset=preset), Path(), check)
    raise TypeError(f"a scenario is a path, a shipped name, a dict or a v1.Scenario, not a {type(source).__name__}")


def _load_example(name: str, check: _Check, preset: v1.Preset) -> LoadedScenario:
    # A server that knows no examples sees an empty file, whose scenario has no name.
    response = check(v1.CheckScenarioRequest(example=name, preset=preset))
    if response.scenario.name:
        return LoadedScenario(response.scenario, list(response.problems))
    errors = [problem for problem in response.problems if problem.severity == v1.SEVERITY_ERROR]
    if any(error.file for error in errors):
        raise ScenarioError(response.problems)
    cause = errors[0].message if errors else "the server is too old to have examples; see `twin init`"
    raise FileNotFoundError(errno.ENOENT, f"no file is named {name!r}, and {cause}")


def _send(request: v1.CheckScenarioRequest, folder: Path, check: _Check) -> LoadedScenario:
    while not (response := check(request)).HasField("scenario"):
        before = len(request.attachments)
        for name in response.missing_files:
            _require_named(request.content, name)
            file = folder / name.replace("\\", "/")  # The scenario may have been written on Windows.
            if file.is_file():
                request.attachments[name] = file.read_bytes()
        if len(request.attachments) == before:
            break
    for problem in response.problems:
        if problem.file == _UNNAMED:
            problem.file, problem.line = "", 0
    if not response.HasField("scenario"):
        raise ScenarioError(response.problems)
    return LoadedScenario(response.scenario, list(response.problems))


def _to_json(value: object) -> object:
    if isinstance(value, Message):
        return MessageToDict(value, preserving_proto_field_name=True)
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"a scenario holds text, real numbers, lists, dicts and messages, and no {type(value).__name__}")


def _require_named(content: bytes, name: str) -> None:
    """The server must not get any file that the scenario does not name."""
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if is_utf16 else "utf-8", errors="replace")
    unescaped = re.sub(r'(\\u[0-9a-fA-F]{4}|\\[\\/"])+', lambda escapes: str(json.loads(f'"{escapes[0]}"')), text)
    if name not in text and name not in unescaped:
        message = f"the server asks for {name!r}, which the scenario does not spell out"
        raise TwinError(grpc.StatusCode.PERMISSION_DENIED, message)
