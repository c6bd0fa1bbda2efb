"""engrain's colours are sRGB text, and Blender's are linear numbers."""

from collections.abc import Sequence

from mathutils import Color

WHITE = 255


def linear(colour: str) -> tuple[float, ...]:
    """`#rrggbb` or `#rrggbbaa` as RGBA."""
    red, green, blue, alpha, *_ = (channel / WHITE for channel in bytes.fromhex(f"{colour[1:]}ff"))
    return (*Color((red, green, blue)).from_srgb_to_scene_linear(), alpha)


def text(colour: Sequence[float]) -> str:
    """RGB or RGBA as `#rrggbb`."""
    channels = Color(colour[:3]).from_scene_linear_to_srgb()
    return "#" + bytes(round(WHITE * min(max(channel, 0), 1)) for channel in channels).hex()
