"""The manual's table of warnings quotes the words that the package really uses."""

import ast
import re

from helpers import ROOT


def texts_of_the_package():
    trees = (ast.parse(path.read_text("utf-8")) for path in (ROOT / "nlfea").rglob("*.py"))
    constants = (node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant))
    return "\n".join(value for value in constants if isinstance(value, str))


def test_every_quoted_warning_is_in_the_source():
    guide = (ROOT / "docs" / "trust.md").read_text("utf-8").partition("## What each warning asks of you")[2]
    quotes = re.findall(r"`([^`]+)`", " ".join(re.findall(r"^\| (`.*?) \|", guide, re.MULTILINE)))
    texts = texts_of_the_package()
    assert len(quotes) > 50
    assert [quote for quote in quotes if quote not in texts] == []
