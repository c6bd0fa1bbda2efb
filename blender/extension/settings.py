"""The settings of one object, which are saved with it."""

import math
import zlib

import bpy
import engrain
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, PointerProperty, StringProperty

MODEL_TYPES = {"MESH", "CURVE", "SURFACE", "META", "FONT"}
PENCIL_TYPES = {"GREASEPENCIL", "GPENCIL"}
SKETCH_TYPES = PENCIL_TYPES | {"CURVE", "FONT"}
# In the Grease Pencil of Blender 4.2, a line of this width is a metre wide at full pressure.
LEGACY_METRE = 1000
RELATIVE_PATH = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()
SHEETS = [sheet + turn for turn in ("", "-landscape") for sheet in ("a5", "a4", "a3", "a2", "letter", "tabloid")]
UNSET = "NONE"
# Blender's buttons hold a number in single precision.
MENU_NUMBERS = 1 << 23
# From this version a stroke's own attributes say whether it is filled and drawn. Before it, its material did.
HAS_FILL_IDS = bpy.app.version >= (5, 1)


class UserError(Exception):
    """Something that the user must change, in words for the status bar."""


def _menu(name: str, description: str, words: list[str], default: str = UNSET, unset: str | None = None) -> object:
    """One of engrain's `words`, or `UNSET` if that is given a label. The lists may grow, so a number is of its word."""
    labels = ({UNSET: unset} if unset else {}) | {word: word.replace("-", " ").title() for word in words}
    items = [(word, label, "", zlib.crc32(word.encode()) % MENU_NUMBERS) for word, label in labels.items()]
    return EnumProperty(name=name, description=description, items=items, default=default)


def word(choice: str) -> str | None:
    """What one of those menus holds, as engrain takes it."""
    return None if choice == UNSET else choice


def _factor(name: str, description: str) -> object:
    return FloatProperty(name=name, description=description, default=1, min=0.01, max=100, soft_min=0.2, soft_max=4)


class Settings(bpy.types.PropertyGroup):
    """`Object.engrain`. A .blend keeps each menu's number, so those never change."""

    source: EnumProperty(
        name="Sample",
        items=[
            ("BUILT_IN", "Built-in", "One of engrain's samples", 0),
            ("FILE", "File", "An SVG drawing, or a photograph or scan", 1),
            ("STROKES", "Strokes", "A patch drawn with Grease Pencil or curves", 2),
        ],
    )
    built_in: _menu("Built-in", "The sample", engrain.built_ins()["samples"], "pen-hatch", unset="The Style's Own")
    file: StringProperty(
        name="File", description="An SVG drawing, or a photograph or scan", subtype="FILE_PATH", options=RELATIVE_PATH
    )
    sketch: PointerProperty(
        name="Strokes",
        description="A Grease Pencil, curve or text object that is drawn on one plane",
        type=bpy.types.Object,
        poll=lambda _, sketch: sketch.type in SKETCH_TYPES and not sketch.engrain.is_result,
    )
    style: _menu("Style", "Ready-made layers, drawn in the sample's hand", engrain.built_ins()["styles"], unset="None")

    count: IntProperty(
        name="Count",
        description="Marks on the unshaded surface. More are smaller; 0 is automatic",
        min=0,
        soft_max=100_000,
    )
    density: _factor("Density", "The factor on marks per area")
    weight: _factor("Weight", "The factor on each mark's ink")
    field: _menu("Direction", "Where the sample's up points", engrain.choices("field"), unset="Automatic")
    angle: FloatProperty(name="Angle", description="Turns the marks", subtype="ANGLE", min=-math.pi, max=math.pi)
    seed: IntProperty(name="Seed", description="Fixes every random choice", default=1, min=0)
    flags: StringProperty(name="More", description="Any flags of `engrain mesh`, such as --gamma 1.3 --colour navy")

    use_lights: BoolProperty(
        name="Lights", description="Make marks denser where the scene's lights leave shade", default=True
    )
    shadows: BoolProperty(name="Shadows", description="Let the object cast shadows on itself")
    occlusion: FloatProperty(name="Hollows", description="Darken hollows", min=0, max=2, subtype="FACTOR")
    vertex_group: StringProperty(name="Density Group", description="A vertex group whose weights set the density")
    invert_group: BoolProperty(name="Invert", description="Put marks where the weight is low")

    result: EnumProperty(
        name="Result",
        items=[
            ("PENCIL", "Grease Pencil", "Strokes, dots and fills", 0),
            ("CURVE", "Curve", "Strokes as tubes; dots and fills are a mesh under it", 1),
            ("RELIEF", "Relief", "A closed mesh with the marks raised or carved", 2),
            ("TEXTURE", "Baked Texture", "A copy of the object with the marks in its UV map", 3),
        ],
    )
    height: FloatProperty(
        name="Height", description="A negative one carves. 0 is automatic", subtype="DISTANCE", precision=4, step=0.1
    )
    profile: _menu("Profile", "The shape of the marks' edges", engrain.choices("profile"), "round")
    relief_follows_light: BoolProperty(name="Lights", description="Make a relief denser where the lights leave shade")
    texture_size: IntProperty(
        name="Size", description="The texture's side", default=2048, min=16, max=16384, subtype="PIXEL"
    )

    outline: BoolProperty(name="Outlines", description="Draw contours and creases", default=True)
    sheet: _menu("Plot On", "Write strokes for a pen plotter, on this sheet", SHEETS, unset="No Plotter")

    is_result: BoolProperty(description="Whether engrain made this object, from its parent", options={"HIDDEN"})
    hides_parent: BoolProperty(description="Whether it hid its parent, to take its place", options={"HIDDEN"})


def model_of(active: bpy.types.Object | None) -> bpy.types.Object | None:
    """The object to grow on when `active` is picked: itself, or the one that it is a result of."""
    while active and active.engrain.is_result and active.parent:
        active = active.parent
    return active if active and active.type in MODEL_TYPES else None
