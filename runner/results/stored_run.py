"""Reads results.json."""
from __future__ import annotations

import dataclasses
import json
from pathlib import Path
from typing import Any, Iterator

from .caveats import caveats
from ..base.errors import CannotRun
from .result import FORMAT_VERSION, Result, RunInfo
from ..base.text import printable


class StoredRun:
    """Takes an output folder, or the results.json in it."""

    def __init__(self, path: Path) -> None:
        self.path = path / "results.json" if path.is_dir() else path
        try:
            data = json.loads(self.path.read_bytes())
            if data["format_version"] > FORMAT_VERSION:
                raise CannotRun(f"{self.path}: format version {data['format_version']} comes from "
                                f"a newer release; this one reads up to {FORMAT_VERSION}")
            # Older results lack the later keys.
            self.info = RunInfo(**{each.name: data[each.name] for each in dataclasses.fields(RunInfo)
                                   if each.name in data})
            blank = RunInfo({}, "", 0, "")
            if wrong := [key for key, like in vars(blank).items() if not isinstance(vars(self.info)[key], type(like))]:
                raise TypeError(f"'{wrong[0]}' has the wrong type")
            self.info.rules = {str(group): list(map(printable, rules)) for group, rules in self.info.rules.items()}
            self.info.libraries = {printable(path): printable(each) for path, each in self.info.libraries.items()}
            caveats(self.info)  # finds damage here, where the error can name the file
            self._results: list[dict[str, Any]] = list(data["results"])
        except OSError as error:
            raise CannotRun(f"{self.path}: {error.strerror}") from error
        except json.JSONDecodeError as error:
            raise CannotRun(f"{self.path}:{error.lineno}: {error.msg}") from error
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise CannotRun(f"{self.path}: these are not our results: {error!r}") from error

    def results(self) -> Iterator[Result]:
        for number, data in enumerate(self._results, start=1):
            try:
                yield Result.from_json(data)
            except (KeyError, TypeError, ValueError, AttributeError) as error:
                raise CannotRun(f"{self.path}: result {number} is damaged: {error!r}") from error
