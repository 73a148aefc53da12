"""The manual's programs run, and all that is public has a docstring."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fixpoint

ROOT = Path(__file__).parents[2]


def blocks(page):
    return re.findall(
        r"^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.mark.parametrize("page", ["docs/python.md", "python/README.md"])
def test_the_first_program_needs_no_file_and_no_other_package_and_prints_what_it_says(page, tmp_path):
    program = blocks(page)[0]
    blocked = "import sys; sys.modules.update(dict.fromkeys(['numpy', 'pandas', 'pyarrow', 'networkx']))\n"
    run = subprocess.run(
        [sys.executable, "-c", blocked + program], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.stderr == ""
    assert run.stdout.splitlines() == re.findall(r"# > (.*)", program) != []


def test_the_other_programs_go_on_from_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    program = "\n".join(blocks("docs/python.md"))
    exec(program, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"# > (.*)", program)


def test_the_packages_example():
    assert doctest.testmod(fixpoint) == (0, 5)


def test_all_that_is_public_is_documented():
    public = {name: getattr(fixpoint, name) for name in fixpoint.__all__ if name != "Node"}
    for name, item in list(public.items()):
        members = [member for member in dir(item) if not member.startswith("_") and inspect.isclass(item)]
        public |= {f"{name}.{member}": getattr(item, member) for member in members}
    assert "Graph.pagerank" in public
    functions = {name: item for name, item in public.items() if callable(item) or isinstance(item, property)}
    assert [name for name, item in functions.items() if not inspect.getdoc(item)] == []
