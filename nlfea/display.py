"""The functions that draw objects in a notebook, by the name of the class.

`Model` may not import the plots, so it looks its function up here. `nlfea/__init__.py` fills the table.
"""

from collections.abc import Callable
from typing import Any

HTML_OF: dict[str, Callable[[Any], str]] = {}
