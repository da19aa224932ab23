"""The compile cache, on a tiny package that is edited, damaged and loaded afresh."""

import importlib
import os
import subprocess
import sys

import numba
import numpy as np
import pytest

FILES = {
    "tiny/__init__.py": "",
    "tiny/units.py": "HOUR = 60",
    "tiny/limits.py": "from .units import HOUR\nREST = 10 * HOUR",
    "elsewhere.py": "BRIEFING = 45",
    "tiny/terms.py": """
from collections import namedtuple
import numpy as np
Terms = namedtuple("Terms", "low high")
LEG = np.dtype([("start", "i8"), ("end", "i8")])
""",
    "tiny/inner.py": """
from numba.extending import intrinsic
from crewpair_plugins.compiled import inner_kernel
from tiny.limits import REST
@intrinsic
def plus(_, one, other):
    return one(one, other), lambda context, builder, signature, values: builder.add(*values)
@inner_kernel
def rested(time):
    return time + REST
""",
    "tiny/kernels.py": """
import elsewhere
from crewpair_plugins.compiled import kernel, lean_kernel
from tiny import inner
@kernel
def ready(time):
    return inner.plus(inner.rested(time), elsewhere.BRIEFING)
@lean_kernel
def span(terms):
    return terms.high - terms.low
@lean_kernel
def end(legs, index):
    return legs[index].end
def adder(amount):
    @kernel
    def add(time):
        return time + amount
    return add
""",
}


class Install:
    def __init__(self, root):
        self.root = root
        self.cache = root / "cache"
        (root / "tiny").mkdir()
        for name, text in FILES.items():
            (root / name).write_text(text)

    def edit(self, name, old, new):
        file = self.root / name
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    def forget(self):
        for name in [name for name in sys.modules if name.split(".")[0] in ("tiny", "elsewhere")]:
            del sys.modules[name]
        importlib.invalidate_caches()

    def load(self):
        """The kernels, as a new process would find them."""
        self.forget()
        return importlib.import_module("tiny.kernels")

    def ready(self):
        return outcome(self.load().ready, 0)

    def ready_in_a_process(self, first="", **environment):
        script = f"{first}\nfrom tiny.kernels import ready\n"
        script += "print(ready(0), len(ready.stats.cache_hits))"
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(self.cache), **environment}
        command = [sys.executable, "-B", "-c", script]
        done = subprocess.run(
            command, cwd=self.root, env=environment, capture_output=True, text=True
        )
        assert done.stderr == ""
        return done.stdout.split()

    def entries(self):
        return [file for file in self.cache.rglob("*") if file.is_file()]


def outcome(kernel, *arguments):
    return kernel(*arguments), "loaded" if kernel.stats.cache_hits else "compiled"


@pytest.fixture
def install(tmp_path, monkeypatch):
    install = Install(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(install.cache))
    yield install
    install.forget()


def test_another_process_loads_the_code(install):
    assert install.ready() == (645, "compiled")
    assert install.ready_in_a_process() == ["645", "1"]


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("tiny/units.py", "60", "30", (345, "compiled")),
        ("tiny/units.py", "60", "60  # minutes", (645, "loaded")),
        ("tiny/inner.py", "time + REST", "time - REST", (-555, "compiled")),
        ("elsewhere.py", "45", "60", (660, "compiled")),
        ("tiny/inner.py", "builder.add", "builder.sub", (555, "compiled")),
        ("tiny/kernels.py", "high - terms", "high + terms", (645, "loaded")),
    ],
)
def test_a_kernel_is_compiled_again_just_when_what_it_uses_changes(
    install, file, old, new, expected
):
    install.ready()
    install.edit(file, old, new)
    assert install.ready() == expected
    assert install.ready() == (expected[0], "loaded")


def test_an_edit_to_a_loaded_module_does_not_file_old_code_under_the_new_source(install):
    importlib.import_module("tiny.inner")
    install.edit("tiny/inner.py", "time + REST", "time - REST")
    assert importlib.import_module("tiny.kernels").ready(0) == 645
    assert install.ready() == (-555, "compiled")


def test_fields_of_arguments_count_though_the_kernel_does_not_import_them(install):
    def outcomes():
        kernels = install.load()
        terms = importlib.import_module("tiny.terms")
        legs = np.zeros(1, terms.LEG)
        legs["end"] = 9
        return outcome(kernels.span, terms.Terms(low=1, high=8)), outcome(kernels.end, legs, 0)

    outcomes()
    assert outcomes() == ((7, "loaded"), (9, "loaded"))
    install.edit("tiny/terms.py", "low high", "high low")
    install.edit(
        "tiny/terms.py", '("start", "i8"), ("end", "i8")', '("end", "i8"), ("start", "i8")'
    )
    assert outcomes() == ((7, "compiled"), (9, "compiled"))


def test_code_for_a_module_that_has_gone_is_passed_over(install):
    install.load().span(importlib.import_module("tiny.terms").Terms(1, 8))
    (install.root / "tiny/terms.py").rename(install.root / "tiny/rules.py")
    for how in ("compiled", "loaded"):
        span = install.load().span
        assert outcome(span, importlib.import_module("tiny.rules").Terms(1, 8)) == (7, how)


def test_closures_are_told_apart(install):
    adder = install.load().adder
    found = [outcome(adder(amount), 1) for amount in (10, 20, 10)]
    assert found == [(11, "compiled"), (21, "compiled"), (11, "loaded")]


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (numba.config, "BOUNDSCHECK", not numba.config.BOUNDSCHECK),
        (numba, "__version__", "0.1"),
        (np, "__version__", "9.0.0"),
    ],
)
def test_each_setting_and_version_keeps_code_of_its_own(install, monkeypatch, owner, name, value):
    install.ready()
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, value)
        assert install.ready() == (645, "compiled")
    assert install.ready() == (645, "loaded")


def test_code_from_earlier_sources_is_removed(install):
    install.ready()
    [old] = install.entries()
    old.with_name("kernels.ready-9.py311.nbi").write_bytes(b"")
    install.edit("tiny/units.py", "60", "30")
    install.ready()
    [new] = install.entries()
    assert new != old


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-99], lambda data: data.replace(b"ELF", b"elf") + b"."],
    ids=["emptied", "cut short", "altered"],
)
def test_a_damaged_entry_is_replaced(install, damage):
    install.ready()
    [entry] = install.entries()
    entry.write_bytes(damage(entry.read_bytes()))
    assert install.ready() == (645, "compiled")
    assert install.ready() == (645, "loaded")


def test_a_full_disk_is_left_as_it_was(install):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (512, 512))"
    assert install.ready_in_a_process(limit) == ["645", "0"]
    assert install.entries() == []


def test_kernels_run_with_no_folder_to_write_to(install, monkeypatch):
    # A file where each folder should be stops root too, as permissions would not.
    install.cache.touch()
    (install.root / "tiny/__pycache__").touch()
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(install.cache))
    assert [install.ready(), install.ready()] == [(645, "compiled")] * 2
