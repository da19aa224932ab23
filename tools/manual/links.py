"""Links that work in the repository and on the site.

A page may link to any file or folder of the repository. The site has nothing outside `docs/`, and
shows no folder or source file, so each one that is linked gets a page, and the link leads there.
"""

import posixpath
import re
from pathlib import Path
from urllib.parse import quote, unquote

from file_pages import file_page, folder_page
from notebook_pages import notebook_page

# Code comes first, so that what looks like a link inside it is passed over.
CODE_OR_LINK = re.compile(
    r"^ *(?P<fence>```+).*?^ *(?P=fence) *$|`[^`\n]*`|\]\((?P<path>[^)\s:#]+)(?=[)#])",
    re.MULTILINE | re.DOTALL,
)
PICTURES = (".png", ".svg", ".jpg")


class Manual:
    """The pages in `docs`, and all that they lead to."""

    def __init__(self, docs: Path) -> None:
        self._docs = docs.resolve()
        self._root = self._docs.parent

    def pages(self) -> dict[str, str]:
        """Each page's Markdown, by its address on the site."""
        pages: dict[str, str] = {}
        waiting = sorted(self._docs.rglob("*.md"))
        while waiting:
            source = waiting.pop()
            if (address := self._address(source)) not in pages:
                pages[address], linked = self._relinked(source)
                waiting += linked
        return pages

    def _address(self, source: Path) -> str:
        if source.is_relative_to(self._docs) and source.suffix in (".md", ".ipynb"):
            return source.relative_to(self._docs).with_suffix(".md").as_posix()
        # Web servers hide names that start with a dot.
        path = "/".join(part.lstrip(".") for part in source.relative_to(self._root).parts)
        return posixpath.join("repository", path.removesuffix(".md") + ".md")

    def _markdown(self, source: Path) -> str:
        title = source.relative_to(self._root).as_posix()
        if source.is_dir():
            return folder_page(source, title)
        if source.suffix == ".ipynb":
            return notebook_page(source) + self._download(source)
        if source.suffix == ".md":
            return source.read_text(encoding="utf-8")
        return file_page(source, title) + self._download(source)

    def _download(self, source: Path) -> str:
        """A link to the file itself, which MkDocs copies if it is in `docs`."""
        if not source.is_relative_to(self._docs):
            return ""
        copy = self._seen_from(source, source.relative_to(self._docs).as_posix())
        return f'\n<a href="{copy}" download>Download this file</a>\n'

    def _seen_from(self, source: Path, address: str) -> str:
        return quote(posixpath.relpath(address, posixpath.dirname(self._address(source)) or "."))

    def _relinked(self, source: Path) -> tuple[str, list[Path]]:
        """The page with the site's links, and the files and folders that need pages for them."""
        folder, linked = source if source.is_dir() else source.parent, []

        def relink(found: re.Match[str]) -> str:
            if not found["path"]:
                return found[0]
            target = (folder / unquote(found["path"])).resolve()
            if not (target.exists() and target.is_relative_to(self._root)):
                return found[0]  # MkDocs will report it.
            if target == self._docs:
                address = "index.md"
            elif target.suffix in PICTURES and target.is_relative_to(self._docs):
                address = target.relative_to(self._docs).as_posix()
            else:
                address = self._address(target)
                linked.append(target)
            return f"]({self._seen_from(source, address)}"

        return CODE_OR_LINK.sub(relink, self._markdown(source)), linked
