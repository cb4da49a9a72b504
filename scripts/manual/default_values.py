"""An extension of Griffe, which reads the source for the API reference."""

from importlib import import_module
from typing import Any

from griffe import ExprName, Extension, Function


class DefaultValues(Extension):
    """Shows the value of a default that the source gives as the name of a constant."""

    def on_function(self, *, func: Function, **_: Any) -> None:
        for parameter in func.parameters:
            if isinstance(parameter.default, ExprName) and parameter.default.name.isupper() and func.is_public:
                value = getattr(import_module(func.module.path), parameter.default.name, None)
                if isinstance(value, int | float | str):
                    parameter.default = repr(value)
