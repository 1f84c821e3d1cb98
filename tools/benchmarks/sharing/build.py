"""Links a libgallium and a lavapipe that have probes, from the source stack's build, which it only reads."""
from __future__ import annotations

import hashlib
import json
import os
import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Sequence

from runner.base.build import ROOT, usable_cores
from runner.base.errors import CannotRun

from .c_text import without_conditionals
from .probes import LIMIT, Probe, instrument
from .scope import SHARING_CODE

STACKS = ("source-llvmpipe", "source-zink")
HEADER = Path(__file__).with_name("probes.h")


def _output_of(*command: str | Path, cwd: Path = ROOT, given: str = "") -> str:
    done = subprocess.run(command, cwd=cwd, input=given, capture_output=True, text=True, check=False)
    if done.returncode:
        raise CannotRun(f"{command[0]} failed:\n{done.stderr[-4000:]}")
    return done.stdout


def _stack_variables(stack: str) -> dict[str, str]:
    """Those that it sets. The first use builds Mesa."""
    every = dict(each.split("=", 1) for each in _output_of("tools/stack", stack, "env", "-0").split("\0") if each)
    return {name: value for name, value in every.items() if name in (
        "LD_LIBRARY_PATH", *(claim.partition("=")[0] for claim in every["INTEROP_STACK_SET"].split()))}


class ProbedMesa:
    def __init__(self) -> None:
        if os.environ.get("INTEROP_STACK"):
            raise CannotRun("this part chooses its own stacks, so run it without tools/stack")
        self._variables = {stack: _stack_variables(stack) for stack in STACKS}
        manifest = Path(self._variables[STACKS[0]]["VK_DRIVER_FILES"])
        self._build = next(each for each in manifest.parents if each.name == "build")
        self._plain = [*self._build.glob("src/gallium/targets/dri/libgallium*.so"),
                       manifest.with_name("libvulkan_lvp.so")]
        self.folder = self._build.parent.with_name(f"{self._build.parent.name}-probed")
        self.folder.mkdir(exist_ok=True)
        self.probes: list[Probe] = []
        entries = {each["file"]: each for each in json.loads((self._build / "compile_commands.json").read_bytes())}
        self._entries = {Path(path).name: entries[f"../source/src/{path}"] for path in SHARING_CODE}
        texts = {Path(path).name: self._instrumented(path) for path in SHARING_CODE}
        if len(self.probes) > LIMIT:
            raise CannotRun(f"{len(self.probes)} probes are more than probes.h has room for")
        self.digest = hashlib.sha256(repr((texts, HEADER.read_text("utf-8"), [
            each.stat().st_mtime_ns for each in self._plain])).encode()).hexdigest()[:12]
        if not (finished := self.folder / f"finished-{self.digest}").exists():
            print(f"Compiling {len(texts)} files of Mesa with probes, in {self.folder}", flush=True)
            for stale in self.folder.glob("finished-*"):
                stale.unlink()
            with ThreadPoolExecutor(usable_cores()) as pool:
                list(pool.map(self._compile, texts, texts.values()))
                list(pool.map(self._link, self._plain))
            (self.folder / "icd.json").write_text(
                manifest.read_text("utf-8").replace(str(manifest.parent), str(self.folder)), "utf-8")
            finished.touch()

    def variables(self, stack: str) -> dict[str, str]:
        plain, manifest = self._variables[stack], str(self.folder / "icd.json")
        return {**plain, "LD_LIBRARY_PATH": f"{self.folder}:{plain['LD_LIBRARY_PATH']}", "VK_DRIVER_FILES": manifest,
                "VK_ICD_FILENAMES": manifest, "MESA_SHADER_CACHE_DIR": str(self.folder / "shaders")}

    def _compiler(self, name: str, arguments: Sequence[str], text: str) -> str:
        entry = self._entries[name]
        words = shlex.split(entry["command"].removeprefix("ccache "))
        return _output_of(*words[:words.index("-MD")], "-w", "-fmax-errors=3", *arguments,
                          "-iquote", os.path.dirname(entry["file"]),
                          "-xc", "-", cwd=self._build, given=f'#line 1 "{entry["file"]}"\n{text}')

    def _instrumented(self, path: str) -> str:
        name = Path(path).name
        text = without_conditionals((self._build / self._entries[name]["file"]).read_text("utf-8"),
                                    lambda marked: self._compiler(name, ["-E", "-P"], marked))
        return instrument(name, text, SHARING_CODE[path], self.probes)

    def _compile(self, name: str, text: str) -> None:
        self._compiler(name, ["-include", str(HEADER), "-c", "-o", f"{self.folder / name}.o"], text)

    def _link(self, plain: Path) -> None:
        """Our objects come first, and so replace those of the archives."""
        words = shlex.split(_output_of("ninja", "-t", "commands", "-s", plain.relative_to(self._build),
                                       cwd=self._build))
        objects = [f"{self.folder / name}.o" for name, entry in self._entries.items()
                   if os.path.dirname(entry["output"]).removesuffix(".p") in words]
        at = words.index("-o")
        # Shaders are cached by the build id, and no probe changes one. So the cache can outlast these libraries.
        build_id = hashlib.sha1(b"probed" + plain.read_bytes()).hexdigest()
        _output_of(*words[:at], "-o", self.folder / plain.name, *objects, *words[at + 2:],
                   "-Wl,--allow-multiple-definition", f"-Wl,--build-id=0x{build_id}", cwd=self._build)
