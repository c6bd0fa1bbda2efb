"""Keyword arguments as the command's flags, and back. Only the command knows what they mean."""

import difflib
import functools
import numbers
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import cast

import numpy as np

from . import _native
from ._errors import SettingError, argument_of
from ._native import Flag
from ._settings import Settings

# What goes between the numbers of a value that the help writes so. Otherwise it is a comma.
SEPARATORS = {"WxH": "x", "SHEET": "x", "PAPER:MODEL": ":", "FIRST-LAST": "-"}
# What `False` stands for, where that is not just to leave the flag out.
OPPOSITES = {
    "colour-tone": "--colour-tone=0",
    "halo": "--halo=0",
    "light": "--light=none",
    "occlusion": "--occlusion=0",
    "outline": "--no-outline",
    "row": "--row=no",
    "wrap": "--wrap=no",
}


@functools.cache
def flags_of(command: str) -> dict[str, Flag]:
    """The flags of a subcommand, by each argument that stands for one."""
    return {argument_of(name): flag for flag in _native.flags(command) for name in flag.names}


def flag_for(command: str, argument: str) -> Flag:
    """The flag that `argument` stands for."""
    flags = flags_of(command)
    if argument not in flags:
        hint = "".join(f"; did you mean {likely!r}?" for likely in difflib.get_close_matches(argument, flags, 1))
        raise TypeError(f"{command}() got an unexpected keyword argument {argument!r}{hint}")
    return flags[argument]


def choices(argument: str) -> list[str]:
    """The words that a setting such as `field` takes."""
    return flag_for("mesh" if argument in flags_of("mesh") else "fill", argument).choices


def uses(flag: Flag, value: object) -> list[object]:
    """The value for each use of `flag`. A list of numbers is one value, as a direction is."""
    if not (flag.repeats and isinstance(value, list | tuple)):
        return [value]
    is_vector = value and all(isinstance(item, numbers.Real) for item in value)
    # Only a leader has words after its place. After a lamp's direction they are another lamp.
    is_qualified = len(value) == 2 and isinstance(value[1], str if flag.names[0] == "leader" else numbers.Real)
    return [value] if is_vector or (is_qualified and not isinstance(value[0], str)) else list(value)


def word(flag: Flag, value: object) -> str | None:
    """One use of `flag` as the command takes it, or `None` if it is to be left out."""
    name = flag.names[0]
    if not isinstance(value, bool | np.bool_):
        if flag.value is None:
            raise SettingError(name, f"must be True or False, not {value!r}")
        return f"--{name}={_text(value, SEPARATORS.get(flag.value, ','))}"
    if not value and name in OPPOSITES:
        return OPPOSITES[name]
    if flag.value is not None and not flag.is_optional:
        raise SettingError(name, f"needs a value, not {value}")
    return f"--{name}" if value else None


def _text(value: object, separator: str) -> str:
    match value:
        case str() | bytes() | os.PathLike():
            return os.fsdecode(value)
        case np.ndarray() | np.generic():
            return _text(value.tolist(), separator)
        case Mapping():
            return ":".join(f"{name}={_text(part, ',')}" for name, part in value.items())
        # A lamp and its strength, a plane and its offset, or a place and its words.
        case (list() | tuple() | np.ndarray() as vector, numbers.Real() | str() as rest):
            return f"{_text(vector, ',')}:{_text(rest, ',')}"
        case Iterable():
            return separator.join(_text(part, separator) for part in value)
        # So that 1e5 can be a count.
        case float() if value.is_integer():
            return str(int(value))
    return str(value)


def take_flags(command: str, words: list[str], ends: Collection[str] = ()) -> list[tuple[Flag, str | bool]]:
    """Removes flags and their values from the front of `words`. An optional value is never one of `ends`."""
    taken: list[tuple[Flag, str | bool]] = []
    while words and (flag := _flag_written(command, words[0].partition("=")[0])):
        _, equals, value = words.pop(0).partition("=")
        if equals or flag.value is None:
            taken.append((flag, value if equals else True))
        elif flag.is_optional and (not words or words[0].startswith("-") or words[0] in ends):
            taken.append((flag, True))
        elif words:
            taken.append((flag, words.pop(0)))
        else:
            raise SettingError(flag.names[0], "needs a value")
    return taken


def _flag_written(command: str, spelling: str) -> Flag | None:
    flags = flags_of(command).values()
    return next(
        (flag for flag in flags if spelling in (f"-{flag.letter}", *(f"--{name}" for name in flag.names))), None
    )


def settings_of(taken: Iterable[tuple[Flag, str | bool]]) -> Settings:
    """Flags and their values as keyword arguments."""
    values: dict[Flag, list[str | bool]] = {}
    for flag, value in taken:
        values.setdefault(flag, []).append(value)
    return cast(
        Settings, {argument_of(flag.names[0]): each if flag.repeats else each[-1] for flag, each in values.items()}
    )


def parse_flags(words: Sequence[str], command: str = "mesh") -> Settings:
    """The keyword arguments for some of the command's flags, such as `["--style", "hatch"]`."""
    rest = list(words)
    settings = settings_of(take_flags(command, rest))
    if rest:
        raise SettingError("words", f"{rest[0]!r} is no flag of `engrain {command}`")
    return settings
