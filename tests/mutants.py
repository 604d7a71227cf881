"""One-line faults in the core, each of which some test must notice.

`python tests/mutants.py` tries them all on a copy of the project, and lists the survivors. They
are listed in `tests/mutations/`; `python tests/mutants.py core series` tries two of those files.
"""

import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
PATIENCE = 600  # seconds for one file of tests
LISTS = ROOT / "tests" / "mutations"


class Mutant(NamedTuple):
    module: str
    right: str
    wrong: str
    tests: str


def mutants_in(names=()):
    """Return the mutants of those files of `mutations/`, or of all of them."""
    paths = [LISTS / f"{name}.toml" for name in names] or sorted(LISTS.glob("*.toml"))
    tables = (tomllib.loads(path.read_text(encoding="utf-8")) for path in paths)
    return [Mutant(**entry) for table in tables for entry in table["mutant"]]


def survives(mutant, project):
    path = project / "lazyseries" / f"{mutant.module}.py"
    source = path.read_text(encoding="utf-8")
    if mutant.right not in source:
        raise SystemExit(f"{mutant.module} no longer has {mutant.right!r}")
    path.write_text(source.replace(mutant.right, mutant.wrong, 1), encoding="utf-8")
    name, *options = mutant.tests.split()
    command = [sys.executable, "-B", "-m", "pytest", "-qx", f"tests/{name}", *options]
    command.append("--hypothesis-profile=blunt")
    try:
        status = subprocess.run(command, cwd=project, capture_output=True, timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        return False  # a test that never ends has noticed it too
    finally:
        path.write_text(source, encoding="utf-8")
    return status.returncode != 1


if __name__ == "__main__":
    mutants = mutants_in(sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "project")
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        survivors = [mutant for mutant in mutants if survives(mutant, copy)]
    print(*survivors, f"{len(survivors)} of {len(mutants)} survive", sep="\n")
    sys.exit(bool(survivors))
