"""The files of a release agree with the package."""

import re

from helpers import ROOT

import nlfea


def test_the_citation_and_the_changelog_name_this_release():
    citation, changelog = ((ROOT / name).read_text("utf-8") for name in ("CITATION.cff", "CHANGELOG.md"))
    version, date = re.search(r"^## (\d\S*) \((\S+)\)$", changelog, re.MULTILINE).groups()
    assert f"\nversion: {version}\ndate-released: {date}\n" in citation
    assert version == nlfea.__version__ or ".dev" in nlfea.__version__
