"""The keyword arguments, for editors and type checkers. `engrain mesh --help` says what each does."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, TypedDict

from numpy.typing import NDArray

from ._geometry import Drawing


class Pixels(Protocol):
    """An array of pixels from the top left, or a Pillow image."""

    @property
    def __array_interface__(self) -> dict[str, Any]: ...


File: TypeAlias = str | os.PathLike[str]
Picture: TypeAlias = File | Pixels
Sample: TypeAlias = Picture | Drawing
Numbers: TypeAlias = str | Sequence[float] | NDArray[Any]
Length: TypeAlias = float | str
Lamp: TypeAlias = Numbers | tuple[Numbers, float]
Key: TypeAlias = str | Mapping[str, object]
Object: TypeAlias = str | Mapping[str, object]
Plane: TypeAlias = Numbers | tuple[Numbers, float]
Leader: TypeAlias = Numbers | tuple[Numbers, str]
Progress: TypeAlias = Callable[[str, float], object]


class Settings(TypedDict, total=False):
    """Every setting. Each also takes the text that its flag does, and `None` leaves it at its default."""

    progress: Progress | None

    # Job
    output: File | Sequence[File] | None
    seed: int | None
    backend: str | None
    paper: str | None
    arrangement: File | None
    save_scene: File | None
    stats: File | None
    plot: bool | Numbers | None
    margin: Length | None
    pen_width: Length | None

    # Pattern
    sample: Sample | Sequence[Sample] | None
    style: str | None
    count: float | None
    scale: float | None
    spacing: Length | None
    pitch: Length | None
    density: float | None
    weight: float | None
    colour: str | None
    method: str | None
    visibility: float | None
    rings: int | None
    patch: float | None
    variation: float | None
    overlap: float | None
    start: Numbers | Sequence[Numbers] | None
    gaps: str | None

    # Reading the sample
    crop: Sequence[float] | None
    wrap: bool | None
    structure: str | None
    group_distance: float | None
    mask: Picture | None
    background: str | None
    threshold: float | None
    trace: bool | None

    # Direction, keys and maps
    field: str | None
    angle: float | None
    calm: float | None
    centre: Numbers | None
    axis: Numbers | None
    key: Key | Sequence[Key] | None
    scale_map: Picture | None
    density_map: Picture | None
    weight_map: Picture | None
    map_range: Numbers | None

    # Tone
    shade: str | None
    lightest: float | None
    darkest: float | None
    cover: float | None
    gamma: float | None
    tone_range: Numbers | None

    # Page
    region: File | Drawing | None
    edge: str | None
    seamless: bool | None
    tone_map: Picture | None

    # Model and light
    up: Numbers | None
    only: str | Sequence[str] | None
    except_: str | Sequence[str] | None
    without: str | Sequence[str] | None
    light: bool | Lamp | Sequence[Lamp] | None
    ambient: float | None
    shadows: bool | None
    lamp_size: float | None
    draws: str | None
    occlusion: float | None
    colour_tone: float | None
    texture: Picture | None
    tinted: bool | None
    pens: str | Sequence[str] | None
    crease_angle: float | None
    ground: bool | None
    solid: File | None
    solid_size: float | None

    # Objects, sections and sheets
    object: Object | Sequence[Object] | None
    row: bool | None
    section: Plane | Sequence[Plane] | None
    section_fill: Sample | None
    views: str | Sequence[str] | None
    first_angle: bool | None
    title: str | None
    leader: Leader | Sequence[Leader] | None

    # Picture
    size: float | Numbers | None
    azimuth: float | None
    elevation: float | None
    roll: float | None
    projection: str | None
    shift: Numbers | None
    zoom: float | None
    span: float | None
    target: Numbers | None
    position: Numbers | None
    fov: float | None
    shaded: bool | None
    model_colour: str | None
    renderer: str | None
    frames: int | None
    turn: str | None
    frame_range: int | Numbers | None
    dpi: float | None
    print_scale: float | Numbers | None
    units: str | None
    scale_bar: bool | None

    # Lines
    outline: bool | None
    no_outline: bool | None
    outline_width: Length | None
    lines: str | Sequence[str] | None
    detail: float | None
    hidden_lines: bool | None
    halo: float | None
    outline_colour: str | None
    outline_sample: Sample | None

    # 3D files
    strokes: str | None
    lift: float | None
    marks_only: bool | None
    bake: File | None
    bake_size: int | None
    unwrap: bool | None

    # Relief
    relief: Length | Sequence[Length] | None
    profile: str | None
    invert: bool | None
    strut: Length | None
    overhang: float | None
    edge_fade: Length | None
    edge_margin: Length | None
    tolerance: Length | None
    textured_base: bool | None
    two_colour: bool | None
    multi_colour: bool | None
