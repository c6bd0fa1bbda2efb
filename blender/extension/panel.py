"""The sidebar."""

import bpy
from bpy.types import Context, UILayout

from .operators import Background, Clear, ExportView, Grow, Stop
from .settings import model_of


class Sidebar:
    """A panel of the active model's settings."""

    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "engrain"
    layout: UILayout

    def draw(self, context: Context) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        if source := model_of(context.object):
            self.draw_settings(self.layout.column(), source.engrain)
        else:
            self.layout.label(text="Select a mesh to grow on")

    def draw_settings(self, layout: UILayout, own: bpy.types.PropertyGroup) -> None:
        """Draws the panel for a model's `own` settings."""
        raise NotImplementedError


class Section(Sidebar):
    """A panel within the main one."""

    bl_parent_id = "ENGRAIN_PT_main"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return model_of(context.object) is not None


def _show(layout: UILayout, own: bpy.types.PropertyGroup, *names: str) -> None:
    for name in names:
        layout.prop(own, name)


class Main(Sidebar, bpy.types.Panel):
    bl_idname = "ENGRAIN_PT_main"
    bl_label = "engrain"

    def draw_settings(self, layout: UILayout, own: bpy.types.PropertyGroup) -> None:
        layout.label(text=own.id_data.name, icon="OBJECT_DATA", translate=False)
        _show(layout, own, "source", {"BUILT_IN": "built_in", "FILE": "file", "STROKES": "sketch"}[own.source], "style")
        layout.separator()
        _show(
            layout, own, "result", *{"RELIEF": ["height", "profile"], "TEXTURE": ["texture_size"]}.get(own.result, [])
        )
        layout.separator()
        buttons = layout.row(align=True)
        buttons.scale_y = 1.4
        if task := Background.running:
            buttons.progress(factor=task.fraction, text=task.stage.capitalize())
            buttons.operator(Stop.bl_idname, text="", icon="X")
        else:
            buttons.operator(Grow.bl_idname)
            buttons.operator(Clear.bl_idname, text="", icon="TRASH")


class Marks(Section, bpy.types.Panel):
    bl_idname = "ENGRAIN_PT_marks"
    bl_label = "Marks"

    def draw_settings(self, layout: UILayout, own: bpy.types.PropertyGroup) -> None:
        _show(layout, own, "count", "density", "weight", "field", "angle", "seed", "flags")


class Tone(Section, bpy.types.Panel):
    bl_idname = "ENGRAIN_PT_tone"
    bl_label = "Tone"

    def draw_settings(self, layout: UILayout, own: bpy.types.PropertyGroup) -> None:
        switch = "relief_follows_light" if own.result == "RELIEF" else "use_lights"
        layout.prop(own, switch)
        shade = layout.column()
        shade.active = getattr(own, switch)
        _show(shade, own, "shadows", "occlusion")
        if own.id_data.type == "MESH":
            group = layout.row(align=True)
            group.prop_search(own, "vertex_group", own.id_data, "vertex_groups", text="Density")
            group.prop(own, "invert_group", text="", icon="ARROW_LEFTRIGHT")


class Drawing(Section, bpy.types.Panel):
    bl_idname = "ENGRAIN_PT_drawing"
    bl_label = "Drawing"

    def draw_settings(self, layout: UILayout, own: bpy.types.PropertyGroup) -> None:
        _show(layout, own, "outline", "sheet")
        layout.operator(ExportView.bl_idname, icon="EXPORT")


CLASSES = (Main, Marks, Tone, Drawing)
