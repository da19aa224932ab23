"""The site's navigation, from the front page's table of contents."""

import re

HEADING_OR_PAGE = re.compile(r"^## (.+)|\[([^\]]+)\]\(([^):#]+\.md)\)", re.MULTILINE)


def navigation(front_page: str) -> list[dict[str, object]]:
    """A section for each heading, with the whole pages that are first linked under it."""
    top: list[dict[str, object]] = [{"Home": "index.md"}]
    section, seen = top, {"index.md"}
    for heading, title, address in HEADING_OR_PAGE.findall(front_page):
        if heading:
            top.append({heading: (section := [])})
        elif address not in seen:
            seen.add(address)
            title = title if title.startswith("`") else title[0].upper() + title[1:]
            section.append({" ".join(title.replace("`", "").split()): address})
    return [entry for entry in top if all(entry.values())]
