"""The commands and code in the README and the docs, run as a reader would run them.

A fenced block runs if the line above it is `<!-- test -->` or `<!-- test: ARGUMENTS -->`. Each line of a
bash block is a `python -m` command, to which the arguments are added to make it quick; a python block is
executed. `<!-- file: PATH -->` writes the block to that file. A page's blocks share one empty folder.
"""

import importlib.util
import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest

from tests.test_promises import PACKAGES, PUBLIC_MODULES, REACHED

ROOT = Path(__file__).parents[1]
PAGES = {
    str(page.relative_to(ROOT)): page
    for page in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]
}
BLOCK = re.compile(r"^<!-- (test|file):? ?(.*?) ?-->\n```(\w*)\n((?s:.*?))^```", re.MULTILINE)


def run_commands(block, quick, monkeypatch):
    for line in block.replace("\\\n", " ").splitlines():
        if not (words := shlex.split(line, comments=True)):
            continue
        assert words[:2] == ["python", "-m"], line
        monkeypatch.setattr(sys, "argv", [*words[2:], *shlex.split(quick)])
        try:
            runpy.run_module(words[2], run_name="__main__")
        except SystemExit as stop:
            status = stop.code
        else:
            status = 0
        assert not status, line


@pytest.mark.filterwarnings("ignore:.* found in sys.modules after import:RuntimeWarning")
@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if "<!-- test" in page.read_text()])
def test_the_marked_blocks_run(name, workspace, monkeypatch):
    for folder in ("tests", "examples"):
        (workspace / folder).symlink_to(ROOT / folder)
    monkeypatch.syspath_prepend(workspace)  # as `python -m` does
    text, variables = PAGES[name].read_text(), {"__name__": "__main__"}
    blocks = BLOCK.findall(text)
    assert len(blocks) == len(re.findall("<!-- (test|file)", text)), "a mark has no block right below it"
    for kind, argument, language, block in blocks:
        if kind == "file":
            Path(argument).parent.mkdir(parents=True, exist_ok=True)
            Path(argument).write_text(block)
            importlib.invalidate_caches()
        elif language == "python":
            exec(compile(block, name, "exec"), variables)
        else:
            run_commands(block, argument, monkeypatch)


@pytest.mark.parametrize("name", PAGES)
def test_links_and_modules_exist(name):
    text = PAGES[name].read_text()
    prose = re.sub(r"^```(?s:.*?)^```", "", text, flags=re.MULTILINE)
    links = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)
    assert [link for link in links if not (PAGES[name].parent / link).exists()] == []
    modules = re.findall(r"python -m ((?:experiments|benchmarks)\.(?!NAME)\w+)", text)
    assert [module for module in modules if importlib.util.find_spec(module) is None] == []


@pytest.mark.parametrize("name", PAGES)
def test_source_paths_exist(name):
    paths = re.findall(r"`((?:benchmarks|dairy|evo|exact|scripts|tests)/[\w/.-]*)`", PAGES[name].read_text())
    if name == "docs/architecture.md":  # Elsewhere, `experiments/` and `conf/` can be the reader's own.
        paths += re.findall(r"`((?:conf|experiments)/[\w/.-]*)`", PAGES[name].read_text())
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_architecture_names_every_subpackage():
    text = PAGES["docs/architecture.md"].read_text()
    folders = [
        file.parent.relative_to(ROOT) for name in PACKAGES for file in ROOT.glob(f"{name}/*/__init__.py")
    ]
    assert folders
    assert [folder for folder in folders if f"`{folder}/" not in text] == []


def test_the_api_reference_has_every_public_module_and_record():
    text = "".join(page.read_text() for page in ROOT.glob("docs/api/*.md"))
    public = {*PUBLIC_MODULES, *(f"{record.__module__}.{record.__name__}" for record in REACHED)}
    assert set(re.findall(r"^::: (\S+)", text, re.MULTILINE)) == public
