"""The links, anchors and repository paths in the documentation lead somewhere."""

import re
from collections import Counter
from urllib.parse import unquote

import pytest

from harness.project import ROOT

PAGES = sorted(
    str(page.relative_to(ROOT))
    for pattern in ("README.md", "CONTRIBUTING.md", "docs/**/*.md", "examples/**/*.md")
    for page in ROOT.glob(pattern)
)
# Fixed, so that a path is still checked after its whole folder has gone.
SOURCE_FOLDERS = (
    ".ci cli cmake common deploy docs examples helm offline rules schemas tests workers"
)
SOURCE_PATH = re.compile(rf"(?:{'|'.join(map(re.escape, SOURCE_FOLDERS.split()))})/[\w./*-]*")
# The first is relative to a configuration folder, and the second is for the reader to write.
NOT_IN_THE_REPOSITORY = {"rules/*.json", "rules/catalogue/outflow.c"}
PLACEHOLDER = re.compile(r"/[A-Z]{3,}(?!\w*\.md)\b")

FENCED = re.compile(r"^ *```.*?^ *```$", re.MULTILINE | re.DOTALL)
CODE = re.compile(r"`([^`]+)`")
LINK = re.compile(r"\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)", re.MULTILINE)
HEADING = re.compile(r"^#+ +(.*)$", re.MULTILINE)


def prose(page):
    return FENCED.sub("", page.read_text())


def anchors(page):
    """As GitHub derives them from the headings."""
    titles = (re.sub(r"\]\([^)]*\)", "", title) for title in HEADING.findall(prose(page)))
    counts = Counter(re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles)
    return {f"{name}-{n}" if n else name for name, count in counts.items() for n in range(count)}


def broken_links(page):
    def resolves(link):
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        return target.exists() and (
            not anchor or target.suffix != ".md" or anchor in anchors(target)
        )

    links = (inline or defined for inline, defined in LINK.findall(CODE.sub("", prose(page))))
    return [link for link in links if not re.match(r"[a-z]+:", link) and not resolves(link)]


def missing_paths(page):
    words = (word for code in CODE.findall(prose(page)) for word in code.split())
    return [
        word
        for word in words
        if SOURCE_PATH.fullmatch(word)
        and word not in NOT_IN_THE_REPOSITORY
        and not PLACEHOLDER.search(word)
        and not any(ROOT.glob(word.rstrip("/")))
    ]


@pytest.mark.parametrize("page", PAGES)
def test_links_resolve(page):
    assert broken_links(ROOT / page) == []


@pytest.mark.parametrize("page", PAGES)
def test_paths_exist(page):
    assert missing_paths(ROOT / page) == []


def test_faults_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# A `doria` title\n```sh\n# comment\n```\n"
        "[a](#a-doria-title) [b](page.md#comment) [c](gone.md) [d](https://example.org/gone.md)\n"
        "`docs/` `docs/*.md` `docs/NAME.md` `rules/packs/PACK` `cat docs/gone.md`\n"
    )
    assert broken_links(page) == ["page.md#comment", "gone.md"]
    assert missing_paths(page) == ["docs/NAME.md", "docs/gone.md"]
