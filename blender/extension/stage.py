"""The scene's camera and lights, as engrain's settings."""

import math

import bpy
import engrain
from mathutils import Matrix, Vector

# engrain measures a camera's angles with y up. This takes Blender's axes to those.
Z_TO_Y = Matrix.Rotation(-math.pi / 2, 3, "X")
MOST_LAMPS = 8
LUMINANCE = Vector((0.2126, 0.7152, 0.0722))


def camera(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph, middle: Vector) -> engrain.Settings:
    """The view of the scene's camera, if it has one, of a model round `middle`."""
    size = [
        max(1, side * scene.render.resolution_percentage // 100)
        for side in (scene.render.resolution_x, scene.render.resolution_y)
    ]
    if not scene.camera or scene.camera.type != "CAMERA":
        return {"size": size}
    eye = scene.camera.evaluated_get(depsgraph)
    turn = eye.matrix_world.to_quaternion().to_matrix()
    corners = eye.data.view_frame(scene=scene)
    centre, height = sum(corners, Vector()) / len(corners), corners[0].y - corners[1].y
    depth = max((eye.matrix_world.translation - middle).dot(turn.col[2]), eye.data.clip_start)
    settings: engrain.Settings
    if eye.data.type == "ORTHO":
        target = Vector((centre.x, centre.y, -depth))
        settings = {"projection": "orthographic", "span": height}
    else:
        target, slope = Vector((0, 0, -depth)), height / abs(centre.z)
        settings = {"span": depth * slope, "fov": math.degrees(2 * math.atan(slope / 2))}
        settings["shift"] = (centre.x / height, centre.y / height)
    settings |= {"size": size, "target": tuple(eye.matrix_world.translation + turn @ target)}
    return settings | _angles(Z_TO_Y @ turn)


def _angles(turn: Matrix) -> engrain.Settings:
    back = turn.col[2]
    azimuth, elevation = math.atan2(back.x, back.z), math.atan2(back.y, math.hypot(back.x, back.z))
    # Straight down any azimuth will do, since the roll makes up for it.
    right = Matrix.Rotation(elevation, 3, "X") @ Matrix.Rotation(-azimuth, 3, "Y") @ turn.col[0]
    return {
        "azimuth": math.degrees(azimuth),
        "elevation": math.degrees(elevation),
        "roll": math.degrees(math.atan2(right.y, right.x)),
    }


def unmatched(scene: bpy.types.Scene) -> list[str]:
    """What engrain's camera cannot copy of the scene's."""
    lens = scene.camera.data
    faults = {
        "a panoramic camera is drawn as a perspective one": lens.type not in ("PERSP", "ORTHO"),
        "pixels are taken to be square": scene.render.pixel_aspect_x != scene.render.pixel_aspect_y,
    }
    return [fault for fault, applies in faults.items() if applies]


def lamps(depsgraph: bpy.types.Depsgraph, middle: Vector) -> list[tuple[list[float], float]] | None:
    """The direction and strength of the brightest lights at `middle`. Where they do most, the paper is just bare."""
    lights = (each for each in depsgraph.objects if each.type == "LIGHT" and not each.hide_render)
    arriving = sorted((_arriving(light, middle) for light in lights), key=lambda light: -light.length)
    arriving = [light for light in arriving[:MOST_LAMPS] if light.length > 0]
    if not arriving:
        return None
    facings = [light.normalized() for light in (*arriving, sum(arriving, Vector()))]
    most = max(sum(max(0, light.dot(facing)) for light in arriving) for facing in facings)
    return [(list(light.normalized()), light.length / most) for light in arriving]


def _arriving(light: bpy.types.Object, place: Vector) -> Vector:
    """Towards `light`, as long as its irradiance at `place`."""
    power = max(0, light.data.energy) * LUMINANCE.dot(light.data.color) * 2 ** getattr(light.data, "exposure", 0)
    back, offset = light.matrix_world.col[2].xyz.normalized(), light.matrix_world.translation - place
    if light.data.type == "SUN":
        return back * power
    towards = offset.normalized()
    if light.data.type == "AREA":
        share = max(0, towards.dot(back))
    elif light.data.type == "SPOT" and towards.dot(back) < math.cos(light.data.spot_size / 2):
        share = 0
    else:
        # It spreads over a sphere, where an area light has one side of a disc.
        share = 1 / 4
    return towards * power * share / (math.pi * (offset.length_squared or 1))
