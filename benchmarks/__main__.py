"""`make bench`: runs each case with the plugin, has it judged, runs the peers, prints tables."""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from checkout import REAL_DATA

from .blocks import blocks_file, generate
from .cases import CACHE, CASES
from .report import Result, tables

_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "RAYON_NUM_THREADS": "1"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "cases", nargs="*", metavar="CASE", help=f"of {', '.join(CASES)}; default all"
    )
    parser.add_argument("--peers", required=True, help="a Python with benchmarks/requirements.txt")
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.cases if name not in CASES]:
        parser.error(f"there is no case {unknown[0]}; choose from {', '.join(CASES)}")
    if arguments.seeds < 1:
        parser.error("--seeds must be 1 or more")
    CACHE.mkdir(parents=True, exist_ok=True)
    results = {}
    for name in arguments.cases or CASES:
        if CASES[name].data.generated or REAL_DATA.is_dir():
            print(f"Running {name}…", file=sys.stderr)
            results[name] = run_case(name, arguments.seeds, arguments.peers)
            (CACHE / f"{name}.json").write_text(json.dumps(results[name]))
        else:
            print(f"Skipping {name}: its data is not in {REAL_DATA}.", file=sys.stderr)
    if not results:
        sys.exit("No case could run. The blocks cases need no data.")
    print(tables(results))


def run_case(name: str, seeds: int, peers: str) -> Result:
    case = CASES[name]
    if case.data.generated and not blocks_file(case.data.generated).exists():
        # A child starts with its parent's peak memory, so this one's must stay small.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(generate, case.data.generated).result()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "result.json"
        for command in (
            [sys.executable, "-m", "benchmarks.ours", name, str(min(seeds, case.most_seeds))],
            [peers, "-m", "benchmarks.peers", name],
        ):
            ended = subprocess.run([*command, str(path)], env=os.environ | _ONE_THREAD, check=False)
            if ended.returncode:
                sys.exit(f"The case {name} failed in {command[2]}.")
        return json.loads(path.read_text())


if __name__ == "__main__":
    main()
