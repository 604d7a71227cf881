import ast
from graphlib import TopologicalSorter
from pathlib import Path

import lazyseries

ROOT = Path(lazyseries.__file__).parent
# A layer imports only from itself and from those before it.
LAYERS = [
    "errors", "ground", "expressions", "forms", "constants", "functions", "formulas", "expansion",
    "series", "running", "poles", "transforms", "power_numbers", "asymptotics", "transseries",
    "floats", "bridges __init__ for_sympy curried testing cli __main__",
]  # fmt: skip
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer.split()}


def imports():
    """Each module, with the modules of the package that it imports, other than for their types."""
    for path in ROOT.rglob("*.py"):
        found = set()
        body = ast.parse(path.read_text(encoding="utf-8")).body
        running = [s for s in body if not ast.unparse(s).startswith("if TYPE_CHECKING")]
        for node in (node for statement in running for node in ast.walk(statement)):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                for alias in node.names:
                    options = (base / f"{alias.name}.py", base / "__init__.py")
                    found.add(next((p for p in options if p.exists()), base.with_suffix(".py")))
        yield path, found


def rank(path):
    return RANK[path.relative_to(ROOT).parts[0].removesuffix(".py")]


def test_imports_run_one_way():
    graph = dict(imports())
    assert [(a, b) for a in graph for b in graph[a] if rank(b) > rank(a)] == []
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)
