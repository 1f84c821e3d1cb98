"""Joins the shards of one run."""
from __future__ import annotations

import dataclasses
from pathlib import Path
from typing import Sequence

from ..results.caveats import refuse_mixed_data
from ..base.errors import CannotRun
from ..results.output_folder import MOST_PICTURED_CASES, OutputFolder, attachment_path
from ..reports.files import write_reports
from ..results.result import RunInfo
from ..results.stored_run import StoredRun
from ..running.libraries import other_build
from ..choosing.selection import parse_shard
from ..reports.summary import Ending, summarize


def _software(info: RunInfo) -> list[tuple[str, str]]:
    """Shards on different machines meet different device UUIDs."""
    return [(identity["name"], identity["driver"]) for _, identity in sorted(info.drivers.items())]


def _merged_info(paths: Sequence[Path]) -> RunInfo:
    """Reads every shard through, so that a bad one stops the merge before it writes."""
    infos: list[RunInfo] = []
    source_of: dict[str, Path] = {}
    for path in paths:
        run = StoredRun(path)
        infos.append(run.info)
        refuse_mixed_data({str(paths[0]): infos[0].no_data, str(path): run.info.no_data})
        if _software(run.info) != _software(infos[0]):
            raise CannotRun(f"{run.path} was made with other drivers than {paths[0]}")
        if changed := other_build(infos[0].libraries, run.info.libraries):
            raise CannotRun(f"{run.path} was made with another build of {changed} than {paths[0]}")
        for result in run.results():
            if result.name in source_of:
                raise CannotRun(f"{run.path}: {result.name} is also in {source_of[result.name]}")
            source_of[result.name] = run.path
    problems = [info.incomplete for info in infos if info.incomplete]
    shards = {(info.selection, *parse_shard(info.shard)) for info in infos}
    for selection, count in sorted({(selection, count) for selection, _, count in shards}):
        problems += [f"shard {index}/{count} is missing" for index in range(1, count + 1)
                     if (selection, index, count) not in shards]
    return dataclasses.replace(infos[0], shard="", selected=sum(info.selected for info in infos),
                               incomplete="; ".join(dict.fromkeys(problems)),
                               strict=all(info.strict for info in infos),
                               forced_pair=any(info.forced_pair for info in infos),
                               dma_buf_only=any(info.dma_buf_only for info in infos),
                               no_gpu=any(info.no_gpu for info in infos), quick=any(info.quick for info in infos),
                               libraries={path: each for info in infos for path, each in info.libraries.items()},
                               group_sizes={group: each for info in infos for group, each in info.group_sizes.items()},
                               bad_exit=max((info.bad_exit_unexpected, info.bad_exit) for info in infos)[1],
                               bad_exit_unexpected=any(info.bad_exit_unexpected for info in infos),
                               rules={group: rules for info in infos for group, rules in info.rules.items()})


def merge(paths: Sequence[Path], output: Path) -> Ending:
    if output.resolve() in ((path if path.is_dir() else path.parent).resolve() for path in paths):
        raise CannotRun(f"--output {output} is one of the shards")
    info = _merged_info(paths)
    with OutputFolder(output) as folder:
        journal = folder.begin({})
        for run in map(StoredRun, paths):
            for result in run.results():
                wanted = result.pictures if journal.pictured < MOST_PICTURED_CASES else []
                found = filter(None, (attachment_path(run.path.parent, each) for each in wanted))
                result.pictures = [folder.add_picture(result.name, path.suffixes[-2][1:], path.read_bytes())
                                   for path in found]
                script = attachment_path(run.path.parent, result.script)
                result.script = folder.add_script(result.name, script.read_text("utf-8")) if script else ""
                trace = attachment_path(run.path.parent, result.trace)
                result.trace = folder.add_trace(result.name, trace.read_text("utf-8")) if trace else ""
                journal.add(result)
        return summarize(folder, journal, info, write_reports(folder, journal, info))
