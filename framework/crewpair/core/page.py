"""A reporter's page, to show in a cell or to save."""

from html import escape
from os import PathLike

from attrs import field, frozen

from crewpair.core.errors import InputError
from crewpair.core.files import write_atomically

# Without it, a link within the page would be taken for one within the notebook.
OWN_LINKS = '<head><base href="about:srcdoc">'


@frozen
class Page:
    """A self-contained HTML page. A notebook shows it in a frame, apart from its own styles.

    Attributes:
        html: The page's text.
        height: The height of that frame, in pixels.
    """

    html: str = field(repr=False)
    height: int = field(default=600)

    @height.validator
    def _is_pixels(self, _: object, height: object) -> None:
        if not isinstance(height, int) or height < 1:
            raise InputError(f"The height is {height!r}. Give a whole number of pixels.")

    def save(self, path: str | PathLike[str]) -> None:
        """Write the page to a file.

        Args:
            path: Its name should end in .html.
        """
        write_atomically(path, self.html)

    def _repr_html_(self) -> str:
        content = escape(self.html.replace("<head>", OWN_LINKS, 1))
        # A blank line would end the element for a tool that turns notebooks into Markdown.
        content = content.replace("\n", "&#10;")
        style = f"width:100%;height:{self.height}px;border:0;background:white"
        return (
            f'<div><iframe title="crewpair" sandbox="allow-scripts" style="{style}" '
            f'srcdoc="{content}"></iframe></div>'
        )
