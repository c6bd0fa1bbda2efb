"""The exceptions. Each names the argument or the file that is at fault."""

import keyword
import re


def argument_of(flag: str) -> str:
    """The keyword argument for a flag that is written without its dashes."""
    name = flag.replace("-", "_")
    return f"{name}_" if keyword.iskeyword(name) else name


def reworded(message: str) -> str:
    """A message of the command's, with arguments in place of its flags."""
    return re.sub(r"(?<![\w-])--([a-z][a-z-]*)", lambda flag: argument_of(flag[1]), message)


class Error(Exception):
    """Any failure that engrain reports."""


class SettingError(Error, ValueError):
    """An argument that is malformed, is out of range, or does not go with another."""

    def __init__(self, argument: str, cause: str) -> None:
        super().__init__(argument, cause)
        self.argument = argument_of(argument)
        self.cause = reworded(cause)

    def __str__(self) -> str:
        return f"{self.argument}: {self.cause}"


class FileError(Error):
    """A file that cannot be read, used or written. `argument` is the one that named it, if one did."""

    def __init__(self, file: str, line: int | None, cause: str) -> None:
        super().__init__(file, line, cause)
        self.file = file
        self.line = line
        self.cause = reworded(cause)
        self.argument: str | None = None

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        message = f"{place}: {self.cause}"
        return message if self.argument in (None, self.file) else f"{self.argument}: {message}"


class DeviceError(Error):
    """The graphics device was asked for, and is missing or has failed."""
