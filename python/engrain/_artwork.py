"""The jobs, and what they give."""

import contextlib
import json
import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import FileError, SettingError, reworded
from ._geometry import Drawing, Mesh, Polyline, Shape, Triangles
from ._request import Request
from ._settings import File, Progress, Settings

LOG = logging.getLogger("engrain")


class MeshLike(Protocol):
    """Such as a `trimesh.Trimesh`."""

    @property
    def vertices(self) -> Any: ...
    @property
    def faces(self) -> Any: ...


Model: TypeAlias = File | Mesh | MeshLike | tuple[ArrayLike, ArrayLike]


class Artwork:
    """A grown pattern, which `mesh`, `fill`, `along` and `run` give. In a notebook it shows itself.

    Its methods release the GIL, report to `progress`, and stop at Ctrl-C.
    """

    def __init__(self, request: Request, studio: _native.Studio) -> None:
        self.notices: list[str] = []
        """What the command would have printed so far. Each also goes to the logger `engrain`."""
        self._request = request
        self._studio = studio
        with self._naming_arguments():
            self._grown = studio.grow(request.words(), request.inputs(), self._listen)

    def changed(self, **settings: Unpack[Settings]) -> "Artwork":
        """The same job grown with these settings too. The model, samples and fields are not read or solved again."""
        return _carry_out(self._request, self._studio, settings)

    def save(self, *outputs: File, **settings: Unpack[Settings]) -> None:
        """Writes each of `outputs` in the format of its extension, just as the command does.

        With `settings`, such as `plot="a4"`, it is `changed` first.
        """
        if outputs:
            settings["output"] = outputs
        if settings.keys() <= {"output", "save_scene", "stats"}:
            self._write(settings)
        else:
            self.changed(**settings)

    @property
    def stats(self) -> dict[str, Any]:
        """Counts and timings of the growth."""
        return cast(dict[str, Any], json.loads(self._grown.stats))

    def elements(self) -> NDArray[np.void]:
        """A record for each mark: `position`, `normal`, `up`, `scale`, `weight`, `layer`, `source` and `group`.

        Long strokes are no copies of one mark, and are only in `polylines` and `drawing`.
        """
        columns = self._grown.elements()
        fields = [(name, column.dtype, column.shape[1:]) for name, column in columns.items()]
        records = np.empty(len(columns["layer"]), fields)
        for name, column in columns.items():
            records[name] = column
        return records

    def polylines(self) -> list[Polyline]:
        """The strokes all over a model, each segment along one of its triangles. Dots and fills are in `triangles`."""
        return [Polyline(*line) for line in self._grown.polylines(self._listen)]

    def triangles(self) -> list[Triangles]:
        """The marks all over a model, with strokes as ribbons unless `strokes` is set; or with `relief`, the solid."""
        return [Triangles(*part) for part in self._grown.triangles(self._listen)]

    def drawing(self) -> Drawing:
        """The page, or the camera's view without what is hidden. With `plot`, the pen's strokes on the sheet."""
        (width, height), shapes = self._grown.drawing(self._listen)
        return Drawing((width, height), [Shape(*shape) for shape in shapes])

    def pixels(self) -> NDArray[np.uint8]:
        """The picture, as H x W x RGBA from the top left."""
        (width, height), pixels = self._grown.pixels(False, self._listen)
        return pixels.reshape(height, width, -1)

    def texture(self) -> NDArray[np.uint8]:
        """The marks baked into the model's UV space, likewise. Its side is `bake_size`."""
        with self._naming_arguments():
            (width, height), pixels = self._grown.pixels(True, self._listen)
        return pixels.reshape(height, width, -1)

    def __repr__(self) -> str:
        return (
            f"<engrain.Artwork of {self.stats['elements']} marks on a {'model' if self._grown.is_of_model else 'page'}>"
        )

    def _repr_png_(self) -> bytes:
        return self._grown.png(self._listen)

    def _write(self, settings: Settings) -> None:
        output, scene, stats = settings.get("output") or [], settings.get("save_scene"), settings.get("stats")
        if scene and self._request.inputs():
            raise SettingError("save_scene", "a scene file names its inputs, so they must all be files or built-ins")
        outputs = [output] if isinstance(output, str | os.PathLike) else output
        self._grown.save(
            [os.fspath(path) for path in outputs],
            os.fspath(scene) if scene else None,
            os.fspath(stats) if stats else None,
            self._listen,
        )

    def _listen(self, stages: list[tuple[str, float]], notices: list[str]) -> None:
        for notice in map(reworded, notices):
            self.notices.append(notice)
            LOG.warning("%s", notice)
        if self._request.progress:
            for stage, fraction in stages:
                self._request.progress(stage, fraction)

    @contextlib.contextmanager
    def _naming_arguments(self) -> Iterator[None]:
        try:
            yield
        except FileError as error:
            error.argument = self._request.argument_naming(error.file)
            raise


def _carry_out(request: Request, studio: _native.Studio, settings: Settings) -> Artwork:
    """Grows `request` with `settings`, and writes any files that those name."""
    rest = dict(cast(Mapping[str, object], settings))
    files = {name: rest.pop(name) for name in ("output", "save_scene", "stats") if name in rest}
    progress = cast(Progress | None, rest.pop("progress", request.progress))
    artwork = Artwork(request.changed(rest, progress), studio)
    if any(files.values()) or settings.get("bake"):
        artwork._write(cast(Settings, files))
    return artwork


def mesh(model: Model | Sequence[Model], **settings: Unpack[Settings]) -> Artwork:
    """Grows a `sample` or a `style` over `model`: a path, a built-in, `(vertices, faces)`, a `Mesh` or a trimesh.

    A list of those is a scene of several objects, which `object` places.
    """
    return _carry_out(Request.of("mesh", {"model": model}), _native.Studio(), settings)


def fill(**settings: Unpack[Settings]) -> Artwork:
    """Grows a `sample` over a page of `size`, or inside the shapes of `region`."""
    return _carry_out(Request.of("fill", {}), _native.Studio(), settings)


def along(paths: File | Drawing, **settings: Unpack[Settings]) -> Artwork:
    """Grows a `sample` of one row along `paths`."""
    return _carry_out(Request.of("along", {"paths": paths}), _native.Studio(), settings)


def run(scene: File, **settings: Unpack[Settings]) -> Artwork:
    """Grows a scene file, changed by `settings`. `save()` with no arguments then writes the file's own outputs."""
    return _carry_out(Request.of("run", {"scene": os.fspath(scene)}), _native.Studio(), settings)
