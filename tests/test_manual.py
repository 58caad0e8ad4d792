"""The examples of the manual and of the docstrings all run, and the links lead somewhere."""

import dataclasses
import doctest
import importlib
import inspect
import re
import runpy
import shlex
import shutil
from functools import partial

import pytest
from interrupting import default_ctrl_c
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "page", [p for p in PAGES if ">>>" in p.read_text("utf-8")], ids=lambda p: p.name
)
def test_pages(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples", copy_function=shutil.copyfile)
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)


def public_objects():
    for module in ("", ".algorithms", ".generate", ".plot"):
        try:
            module = importlib.import_module(f"maxclique{module}")
        except ImportError:  # The extra for plots is not installed.
            continue
        for each in map(partial(getattr, module), module.__all__):
            if callable(each):
                yield each
            for name in vars(each) if inspect.isclass(each) else ():
                if name[0] != "_" and inspect.isroutine(getattr(each, name)):
                    yield getattr(each, name)


@pytest.mark.parametrize("public", list(public_objects()), ids=lambda each: each.__qualname__)
def test_docstrings(public, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(public)
    described = set(re.findall(r"\w+", " ".join(re.findall(r"(?m)^(\S.*)\n    \S", text))))
    if dataclasses.is_dataclass(public):
        assert {field.name for field in dataclasses.fields(public)} <= described
    elif inspect.isroutine(public):
        signature = inspect.signature(public)
        assert "keywords" in described or set(signature.parameters) - {"self"} <= described
        assert signature.return_annotation == "None" or re.search(r"(Returns|Yields)\n---", text)
    names = dict(vars(inspect.getmodule(public)))
    examples = doctest.DocTestParser().get_doctest(text, names, public.__qualname__, None, 0)
    with default_ctrl_c():  # A background job ignores Ctrl-C, and an example stops by it.
        failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


def test_commands(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(
        r"^\$ maxclique (.*)", (ROOT / "docs/command-line.md").read_text(), re.MULTILINE
    )
    assert len(commands) > 5
    for command in commands:
        arguments, _, target = command.partition(" > ")
        outcome = cli(*shlex.split(arguments))
        assert outcome.exit_code == 0, command
        if target:
            (tmp_path / target).write_text(outcome.stdout)


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
                ], (page, anchor)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "registration",
            "an object of 200 matches, which one motion fits to 0.001\nan object of 100",
        ),
        ("network", "largest groups of friends: [(0, 1, 2, 3, 7), (0, 1, 2, 3, 13)]"),
        ("codes", "auto: 16 words, proven in"),
        ("forest_cutting", "32 of 40 units can be cut (optimal)"),
        (
            "auction",
            "23 of 400 bids win, and pay 15,731.92\nchecked: no choice pays more than 15,7",
        ),
        ("complicating_variables", "fix 3 variables (optimal)"),
    ],
)
def test_examples(name, expected, capsys, tmp_path, monkeypatch):
    """The site's build runs the others, which need further packages."""
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
    assert capsys.readouterr().out.startswith(expected)
