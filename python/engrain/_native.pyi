from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Listener: TypeAlias = Callable[[list[tuple[str, float]], list[str]], None]
_Shape: TypeAlias = tuple[list[NDArray[np.float32]], float | None, str]

__all__ = ["VERSION", "Artwork", "Flag", "Input", "Studio", "built_ins", "flags", "main", "wanted_variable"]

VERSION: str

def built_ins() -> dict[str, list[str]]: ...
def flags(command: str) -> list[Flag]: ...
def wanted_variable() -> tuple[str, str] | None: ...
def main(arguments: Sequence[str]) -> int: ...

@final
class Flag:
    names: list[str]
    letter: str | None
    value: str | None
    is_optional: bool
    repeats: bool
    choices: list[str]
    help: str

@final
class Input:
    @staticmethod
    def mesh(
        argument: str,
        vertices: NDArray[np.float64],
        faces: NDArray[np.uint32],
        uvs: NDArray[np.float32],
        colours: NDArray[np.uint8],
    ) -> Input: ...
    @staticmethod
    def drawing(argument: str, size: Sequence[float], given: Sequence[_Shape]) -> Input: ...
    @staticmethod
    def picture(argument: str, size: Sequence[int], pixels: NDArray[np.uint8]) -> Input: ...
    def svg(self) -> bytes: ...

@final
class Studio:
    def grow(self, arguments: Sequence[str], inputs: Sequence[tuple[str, Input]], listener: _Listener) -> Artwork: ...

@final
class Artwork:
    is_of_model: bool
    stats: str
    def save(
        self, outputs: Sequence[str], scene_file: str | None, stats_file: str | None, listener: _Listener
    ) -> None: ...
    def elements(self) -> dict[str, NDArray[Any]]: ...
    def polylines(
        self, listener: _Listener
    ) -> list[tuple[NDArray[np.float64], NDArray[np.float32], NDArray[np.float64], int, str]]: ...
    def triangles(self, listener: _Listener) -> list[tuple[NDArray[np.float64], NDArray[np.uint32], str, str]]: ...
    def drawing(self, listener: _Listener) -> tuple[list[float], list[_Shape]]: ...
    def pixels(self, is_baked: bool, listener: _Listener) -> tuple[list[int], NDArray[np.uint8]]: ...
    def png(self, listener: _Listener) -> bytes: ...
