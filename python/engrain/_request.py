"""A job as the command would be given it, with values in place of some files."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from . import _flags, _inputs
from ._errors import SettingError, argument_of
from ._native import Input
from ._settings import Progress

# These set one thing, so a change to one takes the place of the others.
RIVALS = [{"count", "scale", "spacing"}, {"cover", "darkest"}]


class Use(NamedTuple):
    """One word on the command line, the file that it names, and the value in place of that file."""

    word: str
    file: str | None = None
    value: Input | None = None


@dataclass(frozen=True)
class Request:
    """A subcommand, and the words for each of its arguments."""

    command: str
    subject: Mapping[str, list[Use]]
    settings: Mapping[str, list[Use]]
    progress: Progress | None = None

    @classmethod
    def of(cls, command: str, subject: Mapping[str, object]) -> Self:
        """A request with no settings yet. `subject` holds its positional argument, if it has one."""
        uses = {
            argument: [_source(argument, each, number) for number, each in enumerate(_inputs.each_of(argument, given))]
            for argument, given in subject.items()
        }
        return cls(command, uses, {})

    def changed(self, settings: Mapping[str, object], progress: Progress | None) -> Self:
        """The same, with `settings` in place of those that it had."""
        if progress is not None and not callable(progress):
            raise SettingError("progress", "must be a function of a stage and a fraction")
        given = dict(self._given(argument, value) for argument, value in settings.items())
        outdone = {argument for rivals in RIVALS if any(given.get(rival) for rival in rivals) for argument in rivals}
        kept = {argument: uses for argument, uses in self.settings.items() if argument not in outdone}
        return replace(self, settings=kept | given, progress=progress)

    def words(self) -> list[str]:
        """The command's arguments."""
        flags = [use.word for uses in self.settings.values() for use in uses]
        return [self.command, *flags, "--", *(use.word for uses in self.subject.values() for use in uses)]

    def inputs(self) -> list[tuple[str, Input]]:
        """The values, each with the name that stands for it."""
        return [(use.file, use.value) for _, use in self._uses() if use.file and use.value]

    def argument_naming(self, file: str) -> str | None:
        """The argument that gave `file`."""
        return next((argument for argument, use in self._uses() if use.file == file), None)

    def _uses(self) -> Iterator[tuple[str, Use]]:
        for arguments in (self.subject, self.settings):
            yield from ((argument, use) for argument, uses in arguments.items() for use in uses)

    def _given(self, spelling: str, value: object) -> tuple[str, list[Use]]:
        flag = _flags.flag_for(self.command, spelling)
        argument, uses = argument_of(flag.names[0]), []
        for number, each in enumerate([] if value is None else _flags.uses(flag, value)):
            source = _source(argument, each, number) if argument in _inputs.ARGUMENTS else None
            if word := _flags.word(flag, source.word if source else each):
                uses.append(source._replace(word=word) if source else Use(word))
        return argument, uses


def _source(argument: str, given: object, number: int) -> Use:
    """The file or the value that is given for `argument`, after `number` others."""
    if isinstance(given, str | os.PathLike):
        return Use(os.fspath(given), os.fspath(given))
    name = f"{argument} {number + 1}" if number else argument
    return Use(name, name, _inputs.value_of(argument, given))
