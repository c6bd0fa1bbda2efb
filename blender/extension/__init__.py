"""Grows a small drawing over an object. The panel is in the 3D view's sidebar, under engrain."""

import bpy

from . import operators, panel, settings

CLASSES = (settings.Settings, *operators.CLASSES, *panel.CLASSES)


def register() -> None:
    """Called by Blender when the extension is turned on."""
    for each in CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Object.engrain = bpy.props.PointerProperty(type=settings.Settings)


def unregister() -> None:
    """Called by Blender when it is turned off."""
    operators.stop()
    del bpy.types.Object.engrain
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
