"""Makes a site of pages that also read well in a checkout. `mkdocs.yml` names it.

The README becomes the home page. A link that leaves docs/ gets a page or a copy in the site, and a
program of examples/ is run for its page, outside the checkout.
"""

from __future__ import annotations

import ast
import posixpath
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import griffe
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import maxclique as mc

ROOT = Path(__file__).resolve().parent.parent
_LINK = re.compile(r"\]\(([^):#]+)")
_NAME = re.compile(r"(?ms)^```.*?^```|^#.*?$|\[[^\]]*\]\(|`(?:mc\.)?([\w.]+)`")
_GROUP = re.compile(r"(?m)^([a-z_]+(?:, [a-z_]+)+)((?:\n    .*)+)")


class SplitParameters(griffe.Extension):
    """Griffe would give all parameters that share a line the type and default of the first."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        def split(group: re.Match[str]) -> str:
            return "\n".join(name + group[2] for name in group[1].split(", "))

        if obj.docstring and "Parameters\n---" in obj.docstring.value:
            obj.docstring.value = _GROUP.sub(split, obj.docstring.value)


def _example(path: Path, made: dict[str, str | bytes]) -> None:
    code = path.read_text("utf-8")
    module = ast.parse(code)
    title, _, text = (ast.get_docstring(module) or "").partition("\n")
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / path.name).write_text(code, "utf-8")
        command = [sys.executable, "-X", "utf8", path.name]
        done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
        if done.returncode or not done.stdout:
            raise PluginError(f"{path} failed:\n{done.stderr}")
        if (picture := Path(folder, f"{path.stem}.png")).exists():
            made[f"examples/{picture.name}"] = picture.read_bytes()
            text += f"\n\n![{title}]({picture.name})"
    text = text.replace("](../docs/", "](../")
    body = "\n".join(code.splitlines()[module.body[0].end_lineno :]).strip()
    made[f"examples/{path.name}"] = code
    made[f"examples/{path.stem}.md"] = (
        f"# {title.rstrip('.')}\n{text}\n\nSave [{path.name}]({path.name}) anywhere, and run "
        f"`python {path.name}`. It printed:\n\n```text\n{done.stdout}```\n\n"
        f"```python\n{body}\n```\n"
    )


def _place_of(path: Path, made: dict[str, str | bytes]) -> str:
    """Where a file of the checkout is in the site."""
    name = path.relative_to(ROOT).as_posix()
    if name == "README.md" or name.startswith("docs/"):
        return name.removeprefix("docs/").replace("README", "index")
    if path.suffix == ".csv":
        made[name] = path.read_bytes()
        return name
    if name.startswith("examples/"):
        if name not in made:
            _example(path, made)
        return f"examples/{path.stem}.md"
    code = f"````{path.suffix[1:]}\n{path.read_text('utf-8')}````"
    made[f"source/{name}.md"] = f"---\nsearch:\n  exclude: true\n---\n# `{name}`\n\n{code}\n"
    return f"source/{name}.md"


def _relinked(source: Path, made: dict[str, str | bytes]) -> str:
    def relink(link: re.Match[str]) -> str:
        target = (source.parent / link[1]).resolve()
        return f"]({_place_of(target, made)}" if target.is_file() else link[0]

    return _LINK.sub(relink, source.read_text("utf-8"))


def on_files(files: Files, config: MkDocsConfig) -> Files:
    made: dict[str, str | bytes] = {}
    for source in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))):
        made[_place_of(source, made)] = _relinked(source, made)
    for name in [name for name in made if name.endswith(".png")]:
        page = name.replace(".png", ".md")
        thumbnail = f"]({page})<br>[![]({name}){{ width=300 }}]({page})"
        made["gallery.md"] = str(made["gallery.md"]).replace(f"]({page})", thumbnail)
    for name, content in made.items():
        if old := files.get_file_from_path(name):
            files.remove(old)
        files.append(File.generated(config, name, content=content))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Links each public name to the reference."""
    reference = posixpath.relpath("reference.md", posixpath.dirname(page.file.src_uri) or ".")

    def link(match: re.Match[str]) -> str:
        first, _, rest = (match[1] or "").partition(".")
        owner = getattr(mc, first) if first in mc.__all__ else None
        # A single lower-case word is as often an argument or a command.
        is_name = callable(getattr(owner, rest, None) if rest else owner)
        if is_name and (not match[1].isalpha() or first[0].isupper()):
            return f"[{match[0]}]({reference}#maxclique.{match[1]})"
        return match[0]

    return markdown if "source/" in page.file.src_uri else _NAME.sub(link, markdown)
