"""Who may import what."""

import ast
import graphlib
import importlib.util
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import crewpair
from support.installing import ROOT

PUBLIC = (
    "crewpair",
    "crewpair.crew",
    "crewpair.crew.pieces",
    "crewpair.compare",
    "crewpair.testing",
)
SHARED = {"colgen", "compiled", "paper.weekly"}
# What each package may import of ours, besides itself.
LAYERS = {
    "crewpair.core": (),
    "crewpair.crew.model": ("crewpair.core",),
    "crewpair.crew.pieces": ("crewpair.core", "crewpair.crew.model"),
    "crewpair.crew.rules": ("crewpair.core", "crewpair.crew.model", "crewpair.crew.pieces"),
    "crewpair.crew": ("crewpair.core",),
    "crewpair.display": ("crewpair.core", "crewpair.crew"),
    "crewpair.compare": ("crewpair.core", "crewpair.crew", "crewpair.display"),
}
# Plugins that serve any kind of problem, and the other plugins that each may import.
WITHOUT_CREW = {"compiled": (), "colgen": ("compiled",), "set_partition": ("colgen", "compiled")}
CREW_WORDS = re.compile("crew(?!pair)|flight|rotation|dut(y|ies)|deadhead|airport|schedule", re.I)
# Released members of the core's classes, and advice to a user who has given no problem at all.
CREW_WORDS_IN_CORE = re.compile(r"rotation ?|rotations_frame|.*read_problem\(schedule.*")
CLOCKS = re.compile(r"time(it)?\.\w*|os\.times|(.*\.)?datetime\.(utc)?now")
NOT_IN_CORE = {"crewpair_plugins", "numba", "llvmlite", "ortools"}
HEAVY = {
    *("numba", "llvmlite", "ortools", "matplotlib", "jinja2", "python_calamine", "airportsdata"),
    *("dask", "distributed", "pandas", "scipy", "pytest", "chardet", "pyarrow", "narwhals"),
}


def imports(source, package=""):
    """Each (module, name) that the source imports anywhere, with `import_module` too."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names=names):
                yield from ((alias.name, None) for alias in names)
            case ast.ImportFrom(module=module, names=names, level=level):
                whole = importlib.util.resolve_name("." * level + (module or ""), package)
                yield from ((whole, alias.name) for alias in names)
            case ast.Call(func=function, args=[ast.Constant(value=str(module)), *_]):
                if ast.unparse(function).endswith("import_module"):
                    yield module, None


def dotted_imports(source, package):
    return [".".join(filter(None, pair)) for pair in imports(source, package)]


def core_faults(source, package):
    return [module for module, _ in imports(source, package) if module.split(".")[0] in NOT_IN_CORE]


def private_uses(source, package):
    """Names of the core that are not exported, whether imported or reached as attributes."""
    used = [pair for pair in imports(source, package) if pair[0].split(".")[0] == "crewpair"]
    modules = {name: f"{module}.{name}" for module, name in used}
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute):
            owner = ast.unparse(node.value)
            used += [(each, node.attr) for each in (owner, modules.get(owner)) if each in PUBLIC]
    return [f"{module}.{name}" for module, name in used if not is_public(module, name)]


def is_public(module, name):
    if module not in PUBLIC:
        return False
    return name is None or f"{module}.{name}" in PUBLIC or name in exported(module)


def exported(module):
    return importlib.import_module(module).__all__


def plugin_of(name):
    """The plugin that a dotted name is in, and the rest of the name. `paper` holds several."""
    found = re.fullmatch(r"crewpair_plugins\.((?:paper\.)?\w+)\.?(.*)", name)
    return found.groups() if found else (None, name)


def trespasses(source, package):
    """What a plugin takes from another plugin, beyond the names that the other exports."""
    if package == "crewpair_plugins":
        return []  # Its own modules only keep the released names of plugins.
    allowed = {plugin_of(package)[0], *SHARED} if package.startswith("crewpair_plugins") else set()
    faults = []
    for whole in dotted_imports(source, package):
        plugin, name = plugin_of(whole)
        if plugin is None or plugin in allowed:
            continue
        offered = getattr(importlib.import_module(f"crewpair_plugins.{plugin}"), "__all__", ())
        is_engine = plugin == "colgen" and name in ("", *offered)
        if not (is_engine or (allowed and name in offered)):
            faults.append(whole)
    return faults


def within(name, packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


def layer_faults(source, package):
    """Imports from a layer that this package must not know."""
    layer = next((each for each in LAYERS if within(package, [each])), None)
    ours = [name for name in dotted_imports(source, package) if within(name, ["crewpair"])]
    return [name for name in ours if layer and not within(name, [layer, *LAYERS[layer]])]


def crew_imports(source, package):
    """What a plugin that knows no crew takes from crews, even through the top-level names."""
    plugin, _ = plugin_of(package)
    if plugin not in WITHOUT_CREW:
        return []
    return [
        name
        for name in dotted_imports(source, package)
        if plugin_of(name)[0] not in (None, plugin, *WITHOUT_CREW[plugin])
        or within(name, ["crewpair.crew"])
        or within(home_of(name), ["crewpair.crew"])
    ]


def home_of(name):
    top, _, member = name.partition(".")
    value = getattr(crewpair, member, None) if top == "crewpair" else None
    return getattr(value, "__module__", "")


def crew_words(source, package):
    """Crews' words in the core's names and texts. A docstring may take crews as its example."""
    if package != "crewpair.core":
        return []
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    words = [
        word
        for node in nodes
        if node not in docstrings
        for _, word in ast.iter_fields(node)
        if isinstance(word, str)
    ]
    return [w for w in words if CREW_WORDS.search(w) and not CREW_WORDS_IN_CORE.fullmatch(w)]


def clock_reads(source, package):
    calls = [ast.unparse(n.func) for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Call)]
    imported = [f"{module}.{name or ''}" for module, name in imports(source, package)]
    return [name for name in imported + calls if CLOCKS.fullmatch(name)]


def import_cycle(sources):
    """One cycle among the modules, or None. `sources` has the text of each file, by its path."""
    names = {
        ".".join(path.with_suffix("").parts).removesuffix(".__init__"): path for path in sources
    }
    graph = {
        name: {
            f"{module}.{member}" if f"{module}.{member}" in names else module
            for module, member in imports(sources[path], ".".join(path.parent.parts))
        }
        for name, path in names.items()
    }
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def faults_in(tree, find):
    root = ROOT / tree
    paths = sorted(root.rglob("*.py"))
    assert paths
    return [
        f"{path.relative_to(ROOT)}: {fault}"
        for path in paths
        for fault in find(path.read_text(), ".".join(path.relative_to(root).parent.parts))
    ]


def test_the_core_imports_no_plugin_numba_or_ortools():
    assert faults_in("framework", core_faults) == []


def test_no_import_cycle_remains():
    """Imports inside functions count, and so do those for annotations."""
    sources = {
        path.relative_to(ROOT / tree): path.read_text()
        for tree in ("framework", "plugins")
        for path in (ROOT / tree).rglob("*.py")
    }
    assert Path("crewpair/core/result.py") in sources
    assert import_cycle(sources) is None


@pytest.mark.parametrize("back", ["def late():\n    from a import one", "from . import name"])
def test_a_cycle_is_found(back):
    sources = {"a/__init__.py": "import a.one", "a/one.py": "from a.two import x", "a/two.py": back}
    assert {"a.one", "a.two"} <= set(import_cycle({Path(p): text for p, text in sources.items()}))


def test_each_layer_imports_only_those_that_it_rests_on():
    assert faults_in("framework", layer_faults) == []


def test_the_core_has_no_words_of_crews():
    assert faults_in("framework", crew_words) == []


def test_only_the_budget_reads_a_clock():
    faults = faults_in("framework", clock_reads) + faults_in("plugins", clock_reads)
    assert {fault.partition(":")[0] for fault in faults} == {"framework/crewpair/core/budget.py"}


def test_the_engine_knows_no_crew():
    assert faults_in("plugins", crew_imports) == []


def test_the_shipped_reporter_has_just_the_pages_that_the_protocol_declares():
    """The framework's calls are typed, so mypy holds those to the protocol."""
    shipped = crewpair.Registry.discover().find("reporter", "html").factory

    def pages(kind):
        return {
            name: list(inspect.signature(method).parameters)
            for name, method in inspect.getmembers(kind, inspect.isfunction)
            if not name.startswith("_")
        }

    assert pages(crewpair.Reporter) == pages(shipped) != {}


@pytest.mark.parametrize(
    ("find", "package", "source"),
    [
        (layer_faults, "crewpair.core", "def late():\n    from crewpair.crew import Plan"),
        (layer_faults, "crewpair.crew.model", "from ..rules.costs import Cost"),
        (layer_faults, "crewpair.crew.io", "import crewpair.display.tables"),
        (clock_reads, "crewpair_plugins.exact", "from time import monotonic as now"),
        (clock_reads, "crewpair.cli", "began = datetime.datetime.now()"),
        (crew_words, "crewpair.core", "size = len(problem.flights)"),
        (crew_words, "crewpair.core", "generic = kind != 'crew'"),
        (crew_imports, "crewpair_plugins.colgen", "import crewpair.crew.pieces"),
        (crew_imports, "crewpair_plugins.colgen", "from crewpair import Plan, Run"),
        (crew_imports, "crewpair_plugins.colgen", "import crewpair_plugins.columns"),
    ],
)
def test_the_checks_of_layers_can_fail(find, package, source):
    assert len(find(source, package)) == 1


@pytest.mark.parametrize("tree", ["plugins", "docs", "benchmarks"])
def test_plugins_and_examples_use_only_the_public_api(tree):
    assert faults_in(tree, private_uses) == []


# A benchmark, like a test, may take a plugin apart.
@pytest.mark.parametrize("tree", ["plugins", "docs/examples"])
def test_no_plugin_reaches_into_another(tree):
    assert faults_in(tree, trespasses) == []


@pytest.mark.parametrize(
    ("find", "source"),
    [
        (core_faults, "def late():\n    import numba.core"),
        (core_faults, "importlib.import_module('ortools.sat')"),
        (private_uses, "from crewpair.core.errors import blame"),
        (private_uses, "from crewpair import core"),
        (private_uses, "from crewpair import crew\ncrew.rules"),
        (private_uses, "import crewpair\ncrewpair.crew.evaluator.TERMS"),
        (trespasses, "from crewpair_plugins.paper.reduction.split import merge"),
        (trespasses, "from crewpair_plugins.paper.reduction import split"),
        (trespasses, "from ..paper.reduction.split import merge"),
    ],
)
def test_these_checks_can_fail(find, source):
    assert len(find(source, "crewpair_plugins.exact")) == 1


@pytest.mark.parametrize("argument", ["plugins", "--help"])
def test_listing_and_help_import_nothing_heavy(argument):
    command = [sys.executable, "-X", "importtime", "-m", "crewpair", argument]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in log.splitlines()}
    assert "typer" in loaded
    assert loaded & HEAVY == set()
