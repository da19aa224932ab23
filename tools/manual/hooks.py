"""What MkDocs calls to turn the Markdown, as it reads in the repository, into a site."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

from api_reference import api_pages, with_linked_names
from command_reference import with_commands
from links import Manual
from navigation import navigation


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the generated pages, and make the navigation from the front page."""
    docs = Path(config.docs_dir)
    manual = Manual(docs)
    pages, reference = manual.pages(), api_pages()
    pages["api.md"] = with_linked_names(pages["api.md"])
    pages["commands.md"] = with_commands(pages["commands.md"])
    for address, text in {**pages, **{each.address: each.text for each in reference}}.items():
        if written := files.get_file_from_path(address):
            written.content_string = text
        else:
            # Unlike the manual's own pages, these need no place in the navigation.
            unlisted = InclusionLevel.NOT_IN_NAV
            files.append(File.generated(config, address, content=text, inclusion=unlisted))
    config.nav = [
        *navigation(pages["index.md"]),
        {"API reference": [{each.module: each.address} for each in reference]},
    ]
    return files
