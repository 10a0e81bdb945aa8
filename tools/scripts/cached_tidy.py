"""Runs clang-tidy on a build's translation units in parallel, and remembers those that were clean.

A result is keyed by all that can change it: the tool, its settings, the compiler's flags and the contents of every file
that the unit includes. The checkout's own path is left out, so that checkouts share the cache.
"""

import argparse
import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The flags are GCC's, and so is the job of judging compiler warnings.
TIDY = ("clang-tidy-16", "--quiet", "--extra-arg=-Wno-unknown-warning-option", "--extra-arg=-Wno-error")


@dataclass(frozen=True)
class Unit:
    source: Path
    directory: Path
    command: tuple[str, ...]  # without its output file


def units_of(build: Path) -> list[Unit]:
    """The units that are not generated, largest first so that the workers finish together."""
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["directory"], entry["file"]).resolve()
        if not source.is_relative_to(build):
            command = shlex.split(entry["command"])
            output = command.index("-o")
            del command[output : output + 2]
            units.append(Unit(source, Path(entry["directory"]), tuple(command)))
    return sorted(units, key=lambda unit: -unit.source.stat().st_size)


def files_read_by(unit: Unit) -> list[Path] | None:
    """The source and all that it includes, or None if the preprocessor fails."""
    rule = subprocess.run([*unit.command, "-M"], cwd=unit.directory, capture_output=True, text=True, check=False)
    if rule.returncode != 0:
        return None
    words = re.findall(r"(?:\\.|[^\s\\])+", rule.stdout.partition(": ")[2])
    return [resolved(unit.directory / re.sub(r"\\(.)", r"\1", word).replace("$$", "$")) for word in words]


@functools.cache
def resolved(path: Path) -> Path:
    return path.resolve()


@functools.cache
def digest_of(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


@functools.cache
def tool_and_settings(folder: Path) -> str:
    def answer(*options: str) -> str:
        return subprocess.run([*TIDY, *options], cwd=folder, capture_output=True, text=True, check=True).stdout

    # The lines left out name the processor and the user.
    return re.sub(r"(?m)^\s*(Host CPU|User):.*$", "", answer("--version") + answer("--dump-config"))


def key_of(unit: Unit, files: list[Path]) -> str:
    parts = [*TIDY, tool_and_settings(unit.source.parent), *unit.command]
    parts += [f"{path} {digest_of(path)}" for path in files]
    return hashlib.sha256("\0".join(parts).replace(str(ROOT), "").encode()).hexdigest()


def check(unit: Unit, build: Path, cache: Path, named: set[Path]) -> str:
    """Prints the unit's findings, and returns a word for the outcome."""
    files = files_read_by(unit)
    if named and named.isdisjoint(files or [unit.source]):
        return "skipped"
    record = cache / key_of(unit, files) if files else None
    if record and record.exists():
        return "cached"
    run = subprocess.run([*TIDY, "-p", build, unit.source], capture_output=True, text=True, check=False)
    if run.returncode != 0:
        print(f"{unit.source}:\n{run.stdout}{run.stderr}", flush=True)
        return "failed"
    # A file that was edited meanwhile may not be the one that the key stands for.
    if record and files and all(digest_of(path) == digest_of.__wrapped__(path) for path in files):
        record.touch()
    return "clean"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds compile_commands.json")
    parser.add_argument("files", type=Path, nargs="*", help="check only the units that are, or include, one of these")
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    named = {path.resolve() for path in arguments.files}
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "plugsim" / "clang-tidy"
    cache.mkdir(parents=True, exist_ok=True)

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        counts = Counter(pool.map(lambda unit: check(unit, build, cache, named), units_of(build)))
    print(f"clang-tidy: {counts['clean']} clean, {counts['cached']} unchanged, {counts['failed']} with findings")
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
