"""What all parts of a model share: they are frozen, and their errors read as sentences."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from nlfea.errors import InputError, suggestion

_MOST_ERRORS = 10
_MATERIAL_TAGS = {"concrete", "steel", "elastic"}


def _item_name(location: tuple[int | str, ...]) -> str:
    """As in `bars[2].points[1]`, counting from 1 like someone reading the file."""
    if len(location) > 2 and location[0] == "materials" and location[2] in _MATERIAL_TAGS:
        location = location[:2] + location[3:]
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")


def _sentence(error: Mapping[str, Any]) -> str:
    location, kind, given = error["loc"], error["type"], error["input"]
    if kind == "value_error":
        problem = str(error["ctx"]["error"])
    elif kind == "missing" and isinstance(location[-1], int):
        location, problem = location[:-1], "has too few values. Give two, as in [x, y]."
    elif kind == "too_short" and len(given) < 2 and error["ctx"]["field_type"] == "Tuple":
        problem = "has too few values. Give one for each axis, as in [x, y]."
    elif kind == "missing":
        problem = "is missing. Add this key."
    elif kind in ("union_tag_not_found", "union_tag_invalid"):
        problem = 'needs type = "concrete", "steel" or "elastic".'
    elif kind == "list_type" and isinstance(given, dict) and len(location) == 1:
        problem = f"is a list of tables. Write [[{location[0]}]] with double brackets."
    elif kind in ("list_type", "tuple_type"):
        problem = f"{given!r:.40} is not a list. Give values in brackets, as in [0, 100]."
    elif kind in ("model_type", "dict_type", "model_attributes_type"):
        problem = f"{given!r:.40} is not a table. Give keys with values, as in {{ key = value }}."
    elif kind in ("too_short", "too_long"):
        context = error["ctx"]
        bound = f"least {context['min_length']}" if kind == "too_short" else f"most {context['max_length']}"
        problem = f"has {len(given)} entries. Give at {bound}."
    else:
        problem = f"{given!r:.40} cannot be used. {error['msg'].replace('Input should', 'It should')}."
    return f"{_item_name(location)}: {problem}" if location else problem


def as_input_error(error: ValidationError) -> InputError:
    """One line for each thing that is wrong."""
    entries = error.errors()
    # pydantic counts only the items that it accepted, so a list with a refused item seems too short as well.
    with_refused_item = {entry["loc"][:depth] for entry in entries for depth in range(len(entry["loc"]))}
    causes = [entry for entry in entries if entry["type"] != "too_short" or entry["loc"] not in with_refused_item]
    lines = list(dict.fromkeys(map(_sentence, causes)))
    if len(lines) > _MOST_ERRORS:
        lines[_MOST_ERRORS:] = [f"and {len(lines) - _MOST_ERRORS} more errors."]
    return InputError("\n".join(lines))


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _ReadableErrors(ModelMetaclass):
    # In the metaclass, since pydantic would also call an overridden __init__ for nested parts.
    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().__call__(*args, **kwargs)
        except ValidationError as error:
            name = cls.__name__
            raise InputError("\n".join(f"{name}: {line}" for line in str(as_input_error(error)).splitlines())) from None


class Part(BaseModel, metaclass=_ReadableErrors):
    """A frozen piece of a model. Its arguments are the keys of the model file."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            for key in given:
                if key not in cls.model_fields:
                    raise ValueError(f"unknown key '{key}'. {suggestion(str(key), cls.model_fields)}")
        return given

    def replace(self, **changes: Any) -> Self:
        """Make a copy with some keys changed. The copy is checked as a new object would be.

        Args:
            **changes: The new values, by the names of their keys. `None` removes an optional key.

        Returns:
            The copy. The original stays as it is.
        """
        return type(self)(**({key: getattr(self, key) for key in self.model_fields_set} | changes))

    def _given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None and getattr(self, key) is not False]

    def _require_one_of(self, *keys: str) -> None:
        given = self._given(*keys)
        if len(given) != 1:
            found = f"has {' and '.join(given)}. " if given else ""
            raise ValueError(f"{found}Give exactly one of: {', '.join(keys)}.")


# For keys whose value is one of a few words.
ANY_CASE = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)
# A name may be written as a whole number.
Name = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]


def item_label(table: str, index: int, item: Any) -> str:
    """How messages name an item: by its position from 1, and its name if it has one."""
    return f"{table}[{index + 1}]" + (f" ({item.name})" if item.name else "")
