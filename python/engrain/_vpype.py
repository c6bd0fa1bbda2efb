"""The vpype commands `engrain` and `engrain-fill`. Their options are the flags of `engrain mesh` and `engrain fill`."""

import contextlib
from collections.abc import Iterator
from typing import Any, TypeAlias

import click
import numpy as np
import vpype
import vpype_cli
from numpy.typing import NDArray

from . import _artwork, _flags
from ._errors import Error, SettingError
from ._geometry import Drawing, Shape
from ._native import Flag

MM = vpype.convert_length("1mm")
# vpype writes HPGL only for a named plotter. This one takes A4 and A3.
USUAL_PLOTTER = "hp7475a"
# Flags for what a pipeline does not make, or that the command sets itself.
NOT_FOR_PIPELINES = {"output", "stats", "save-scene", "bake", "bake-size", "frames", "turn", "frame-range", "renderer"}
SET_BY_FILL = {"size", "region", "seamless", "zoom", "plot", "margin"}
# In CSS pixels: the ends of a closed path are no farther apart.
CLOSED = 0.05 * MM

Flags: TypeAlias = tuple[tuple[Flag, str | bool], ...]


class WithFlags(click.Command):
    """A command that also takes the flags of a subcommand of engrain's, before or after its argument."""

    def __init__(self, *arguments: Any, subcommand: str, without: set[str], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.subcommand, self.without = subcommand, without
        self.help_group = "Plugins"

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # In a chain, click would end the command at its argument and take `--plot linemerge` for a sheet.
        commands = vpype_cli.cli.list_commands(ctx)
        wanted = sum(isinstance(parameter, click.Argument) for parameter in self.params)
        rest, taken, options = list(args), [], []
        positional: list[str] = []
        while True:
            with _as_usage_errors(ctx):
                taken += _flags.take_flags(self.subcommand, rest, commands)
            if rest and rest[0].startswith("-"):
                has_value = rest[0] in ("-l", "--layer")
                options += [rest.pop(0) for _ in rest[: 1 + has_value]]
            elif rest and len(positional) < wanted:
                positional.append(rest.pop(0))
            else:
                break
        for flag, _ in taken:
            if flag.names[0] in self.without:
                raise click.NoSuchOption(f"--{flag.names[0]}", ctx=ctx)
        remaining = super().parse_args(ctx, options + positional + rest)
        # As text of this type, a value may hold vpype's expressions and properties.
        text, parameter = vpype_cli.TextType(), click.Argument(["flag"])
        ctx.params["flags"] = tuple(
            (flag, value if isinstance(value, bool) else text.convert(value, parameter, ctx)) for flag, value in taken
        )
        return remaining

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        flags = dict.fromkeys(_flags.flags_of(self.subcommand).values())
        rows = [
            (f"--{flag.names[0]} {flag.value or ''}", flag.help) for flag in flags if flag.names[0] not in self.without
        ]
        with formatter.section("Flags"):
            formatter.write_dl(rows)


@contextlib.contextmanager
def _as_usage_errors(context: click.Context | None = None) -> Iterator[None]:
    try:
        yield
    except SettingError as error:
        flag = error.argument.rstrip("_").replace("_", "-")
        raise click.BadParameter(error.args[1], context, param_hint=f"--{flag}") from None
    except Error as error:
        raise click.ClickException(str(error)) from None


def _pens(plot: Drawing, corner: complex) -> list[vpype.LineCollection]:
    """The strokes of `plot` for each colour, with the sheet's top left at `corner`."""
    pens: dict[str, vpype.LineCollection] = {}
    for lines, width, colour in plot.shapes:
        if colour not in pens:
            pens[colour] = vpype.LineCollection()
            pens[colour].set_property(vpype.METADATA_FIELD_COLOR, vpype.Color(colour))
            pens[colour].set_property(vpype.METADATA_FIELD_PEN_WIDTH, (width or 0) * MM)
        for line in lines:
            points = (line[:, 0] + 1j * line[:, 1]).astype(complex) * MM + corner
            # vpype drops a line of one point, which is a dab of the pen.
            pens[colour].append(np.repeat(points, 2) if len(points) == 1 else points)
    return list(pens.values())


def _add_layers(document: vpype.Document, pens: list[vpype.LineCollection]) -> None:
    for pen in pens:
        document.add(pen, document.free_id(), with_metadata=True)


@click.command("engrain", cls=WithFlags, subcommand="mesh", without=NOT_FOR_PIPELINES)
@click.argument("model", type=vpype_cli.TextType())
@vpype_cli.global_processor
def draw_model(document: vpype.Document, model: str, flags: Flags) -> vpype.Document:
    """Draw a 3D model with a grown pattern.

    Hidden lines are removed, and each colour is a new layer. The sheet is that of --plot, or else the page, or else A4.
    """
    settings = _flags.settings_of(flags)
    if "plot" not in settings:
        settings["plot"] = np.divide(document.page_size, MM) if document.page_size else True
    with _as_usage_errors():
        plot = _artwork.mesh(model, **settings).drawing()
    document.page_size = document.page_size or (plot.size[0] * MM, plot.size[1] * MM)
    _add_layers(document, _pens(plot, 0))
    commands = vpype.config_manager.config.setdefault("command", {})
    commands.setdefault("write", {}).setdefault("default_hpgl_device", USUAL_PLOTTER)
    return document


@click.command("engrain-fill", cls=WithFlags, subcommand="fill", without=NOT_FOR_PIPELINES | SET_BY_FILL)
@click.option(
    "-l", "--layer", type=vpype_cli.LayerType(accept_multiple=True), default="all", help="The layers to fill."
)
@click.option("--replace", is_flag=True, help="Remove the paths that were filled.")
@vpype_cli.global_processor
def fill_paths(document: vpype.Document, layer: int | list[int], replace: bool, flags: Flags) -> vpype.Document:
    """Fill closed paths with a grown pattern.

    A path inside another is a hole. A pattern of one colour joins the layer; one of several makes a new layer of each.
    """
    layers = [document.layers[number] for number in vpype_cli.multiple_to_layer_ids(layer, document)]
    layers = [paths for paths in layers if any(map(_is_closed, paths))]
    if not layers:
        raise click.ClickException("engrain-fill: there is no closed path to fill; `linemerge` may close some")
    for paths in layers:
        with _as_usage_errors():
            pens = _filled(paths, flags)
        if replace:
            paths.filter(lambda line: not _is_closed(line))
        if len(pens) == 1:
            paths.extend(pens.pop())
        _add_layers(document, pens)
    return document


def _is_closed(line: NDArray[np.complex128]) -> bool:
    fewest_points = 4
    return len(line) >= fewest_points and bool(vpype.is_closed(line, CLOSED))


def _filled(paths: vpype.LineCollection, flags: Flags) -> list[vpype.LineCollection]:
    """The pens that fill the closed ones of `paths`."""
    rings = [line for line in paths if _is_closed(line)]
    points = np.concatenate(rings)
    corner = complex(points.real.min(), points.imag.min())
    outlines = [np.column_stack([(ring - corner).real, (ring - corner).imag]) for ring in rings]
    region = Drawing((np.ptp(points.real), np.ptp(points.imag)), [Shape.fill(*outlines)])
    settings = _flags.settings_of(flags)
    if pen_width := paths.property(vpype.METADATA_FIELD_PEN_WIDTH):
        settings.setdefault("pen_width", pen_width / MM)
    settings.update({"region": region, "plot": True, "margin": 0})
    return _pens(_artwork.fill(**settings).drawing(), corner)
