"""Checks what users give as arrays, and gives it the layout that the library reads."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import SettingError

WHITE = 255


def numbers(argument: str, what: str, given: object) -> NDArray[Any]:
    """`given` as an array of real numbers. `what` is its name in an error."""
    try:
        array = np.asarray(given)
    except (TypeError, ValueError):
        raise SettingError(argument, f"{what} must be an array whose rows have one length") from None
    if array.dtype.kind not in "buif":
        raise SettingError(argument, f"{what} must be an array of numbers, not {type(given).__name__} of {array.dtype}")
    return array


def table(argument: str, what: str, given: object, columns: int) -> NDArray[Any]:
    """`given` as rows of `columns` numbers."""
    array = numbers(argument, what, given)
    if array.shape[1:] != (columns,):
        raise SettingError(argument, f"{what} must have the shape (N, {columns}), not {array.shape}")
    return array


def points(argument: str, given: object) -> NDArray[np.float32]:
    """Points on a page."""
    return np.ascontiguousarray(table(argument, "points", given, 2), np.float32)


def triangles(argument: str, faces: object, vertices: int) -> NDArray[np.uint32]:
    """`faces` of one number of corners, each cut into a fan."""
    corners = 3
    array = numbers(argument, "faces", faces)
    if array.size == 0:
        raise SettingError(argument, "has no faces")
    if len(array.shape[1:]) != 1 or array.shape[1] < corners or array.dtype.kind not in "ui":
        raise SettingError(argument, f"faces must be integers in the shape (M, 3), not {array.dtype} in {array.shape}")
    stray = np.argwhere((array < 0) | (array >= vertices))
    if len(stray):
        face, corner = stray[0]
        raise SettingError(
            argument, f"face {face} has vertex {array[face, corner]}, but they run from 0 to {vertices - 1}"
        )
    fan = [(0, corner - 1, corner) for corner in range(2, array.shape[1])]
    return np.ascontiguousarray(array[:, fan].reshape(-1, corners), np.uint32)


def colours(argument: str, what: str, array: NDArray[Any]) -> NDArray[np.uint8]:
    """Greys, or rows of RGB or RGBA, as rows of RGBA."""
    if array.ndim == 1:
        array = np.repeat(array[:, None], 3, axis=1)
    if array.shape[1:] not in ((3,), (4,)):
        raise SettingError(argument, f"{what} must be grey, RGB or RGBA")
    top = WHITE if array.dtype.kind in "ui" else 1
    if not np.all((array >= 0) & (array <= top)):
        raise SettingError(argument, f"{what} must be integers from 0 to {WHITE}, or floats from 0 to 1")
    rgba = np.full((len(array), 4), WHITE, np.uint8)
    rgba[:, : array.shape[1]] = array if top == WHITE else np.rint(array * float(WHITE))
    return rgba
