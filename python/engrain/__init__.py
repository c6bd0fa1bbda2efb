"""Grows a small drawing of stipple, hatching or any motif over a 3D model, a page or a path.

>>> art = engrain.mesh("cat", sample="pen-cross-hatch", shadows=True)
>>> art.save("cat.svg", "cat.png")

Settings are the flags of the `engrain` command, with `_` for `-`.
"""

from ._artwork import Artwork, along, fill, mesh, run
from ._errors import DeviceError, Error, FileError, SettingError
from ._flags import choices, parse_flags
from ._geometry import Drawing, Mesh, Polyline, Shape, Triangles
from ._native import VERSION as __version__  # noqa: N811
from ._native import built_ins
from ._settings import Settings

__all__ = [
    "Artwork",
    "DeviceError",
    "Drawing",
    "Error",
    "FileError",
    "Mesh",
    "Polyline",
    "SettingError",
    "Settings",
    "Shape",
    "Triangles",
    "__version__",
    "along",
    "built_ins",
    "choices",
    "fill",
    "mesh",
    "parse_flags",
    "run",
]
