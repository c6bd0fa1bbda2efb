"""The buttons. Pressed by a person they work in the background; called from a script they return when done."""

from collections.abc import Callable
from typing import Any, ClassVar

import bpy
import engrain
from bpy.types import Context, Event, Operator
from bpy_extras.io_utils import ExportHelper

from . import job, results, stage
from .settings import UserError, model_of
from .task import Progress, StoppedError, Task

# In seconds: how often the progress bar is redrawn.
TICK = 0.1

# The notices of a job, and what is then left to do on Blender's thread.
Outcome = tuple[list[str], results.Placer | None]
Work = Callable[[Progress], Outcome]


class Background:
    """An operator whose `work` runs on another thread. There is one at a time."""

    running: ClassVar[Task[Outcome] | None] = None
    options: Any
    report: Callable[[set[str], str], None]

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.mode == "OBJECT" and model_of(context.object) is not None and Background.running is None

    def work(self, context: Context, source: bpy.types.Object) -> Work:
        """Reads the scene, and gives what is to be done with it."""
        raise NotImplementedError

    def execute(self, context: Context) -> set[str]:
        source = model_of(context.object)
        assert source
        try:
            self.task = Task(self.work(context, source))
        except (UserError, engrain.Error) as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        # An undo meanwhile would leave a reference to the object dangling.
        self.source_id = source.session_uid
        if bpy.app.background or not self.options.is_invoke:
            self.task.run()
            return self.conclude(context)
        Background.running = self.task
        self.task.start()
        self.timer = context.window_manager.event_timer_add(TICK, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        if event.type == "ESC" and event.value == "PRESS":
            self.task.stop()
            return {"RUNNING_MODAL"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        _redraw(context)
        # In another mode, the result would get no step of its own to undo.
        if self.task.is_alive() or (context.mode != "OBJECT" and not self.task.error):
            return {"PASS_THROUGH"}
        self.cancel(context)
        return self.conclude(context)

    def cancel(self, context: Context) -> None:
        """Blender calls this too, when it closes the file."""
        context.window_manager.event_timer_remove(self.timer)
        stop()

    def conclude(self, context: Context) -> set[str]:
        """Reports what the task found, and puts its result in the scene."""
        source = next((each for each in context.view_layer.objects if each.session_uid == self.source_id), None)
        match self.task.error:
            case UserError() | engrain.Error() as error:
                self.report({"ERROR"}, str(error))
                return {"CANCELLED"}
            case StoppedError():
                self.report({"INFO"}, "Stopped")
                return {"CANCELLED"}
            case Exception() as error:
                raise error
        assert self.task.result
        notices, place = self.task.result
        for notice in notices:
            self.report({"WARNING"}, notice)
        if place and not source:
            self.report({"WARNING"}, "The object is gone, so nothing was grown on it")
            return {"CANCELLED"}
        if place:
            place(context, source)
        return {"FINISHED"}


def stop() -> None:
    """Stops any task, and waits for it."""
    if task := Background.running:
        task.stop()
        task.join()
    Background.running = None


def _redraw(context: Context) -> None:
    for area in (area for window in context.window_manager.windows for area in window.screen.areas):
        for region in area.regions:
            if area.type == "VIEW_3D" and region.type == "UI":
                region.tag_redraw()


class Grow(Background, Operator):
    """Grow the sample over the object, in place of what was grown before"""

    bl_idname = "engrain.grow"
    bl_label = "Grow"
    bl_options: ClassVar = {"UNDO"}

    def work(self, context: Context, source: bpy.types.Object) -> Work:
        kind = source.engrain.result
        surface, settings, diagonal = job.of(context, source, kind)

        def grow(progress: Progress) -> Outcome:
            settings["progress"] = progress
            artwork = engrain.mesh(surface, **settings)
            place = results.extract(artwork, kind, diagonal)
            return list(dict.fromkeys(artwork.notices)), place

        return grow


class ExportView(Background, Operator, ExportHelper):
    """Write what the camera sees of the object as an SVG, with hidden lines removed"""

    bl_idname = "engrain.export_svg"
    bl_label = "Export View as SVG"
    filename_ext = ".svg"
    filter_glob: bpy.props.StringProperty(default="*.svg", options={"HIDDEN"})

    def work(self, context: Context, source: bpy.types.Object) -> Work:
        if not context.scene.camera or context.scene.camera.type != "CAMERA":
            raise UserError("The scene has no camera")
        surface, settings, _ = job.of(context, source, "SVG")
        settings["output"], unmatched = bpy.path.abspath(self.filepath), stage.unmatched(context.scene)

        def export(progress: Progress) -> Outcome:
            settings["progress"] = progress
            return unmatched + engrain.mesh(surface, **settings).notices, None

        return export


class Stop(Operator):
    """Stop growing, and leave the scene as it is"""

    bl_idname = "engrain.stop"
    bl_label = "Stop"

    def execute(self, _: Context) -> set[str]:
        if Background.running:
            Background.running.stop()
        return {"FINISHED"}


class Clear(Operator):
    """Remove what was grown on the object"""

    bl_idname = "engrain.clear"
    bl_label = "Clear"
    bl_options: ClassVar = {"UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        source = model_of(context.object)
        return context.mode == "OBJECT" and source is not None and bool(results.of(source))

    def execute(self, context: Context) -> set[str]:
        results.clear(model_of(context.object))
        return {"FINISHED"}


CLASSES = (Grow, ExportView, Stop, Clear)
