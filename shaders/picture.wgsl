// Draws a model and the ink on it. `src/render/look.rs` holds the same arithmetic for the processor.
// Colours stay sRGB-encoded and are blended so, as SVG viewers blend them.

struct Frame {
    clip: mat4x4<f32>,
    // The eye's position; or, with w = 0, the direction towards it.
    eye: vec4<f32>,
    // The model's colour, premultiplied.
    albedo: vec4<f32>,
    // Where dot(xyz, position) > w, the model is cut away.
    cut: vec4<f32>,
    // The direction towards each lamp, and its strength.
    lamps: array<vec4<f32>, 8>,
    pixel: f32,
    ambient: f32,
    wrap: f32,
    // How strongly the lamps shade the model itself.
    shading: f32,
    wireframe: f32,
    // Whether thinned layers follow these lamps, rather than the ones they were grown under.
    live: f32,
    // Whether the eye is within the model, and so sees ink from behind.
    inside: f32,
    padding: f32,
    // From a position to the volume's coordinates: a scale, with w = 0 for no volume.
    volume: vec4<f32>,
}

struct Layer {
    // The tone curve: its range of darkness, then the share kept at each end.
    curve: vec4<f32>,
    gamma: f32,
    thinned: f32,
    textured: f32,
    padding: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var volume: texture_3d<f32>;
@group(0) @binding(2) var repeating: sampler;
@group(1) @binding(0) var<uniform> layer: Layer;
@group(1) @binding(1) var photo: texture_2d<f32>;
@group(1) @binding(2) var clamping: sampler;

const TWO_SIDED: u32 = 1u;
const SHOWN: u32 = 2u;
// In pixels: the least half-width of a mark, and how far ink is drawn in front of its surface.
const FINEST: f32 = 0.6;
const PULL: f32 = 1.5;

fn towards_eye(position: vec3<f32>) -> vec3<f32> {
    return normalize(frame.eye.xyz - position * frame.eye.w);
}

fn lit(normal: vec3<f32>) -> f32 {
    var direct = 0.0;
    for (var k = 0; k < 8; k++) {
        direct += frame.lamps[k].w * max((dot(normal, frame.lamps[k].xyz) + frame.wrap) / (1.0 + frame.wrap), 0.0);
    }
    return frame.ambient + (1.0 - frame.ambient) * direct;
}

fn shaded(colour: vec4<f32>, normal: vec3<f32>) -> vec4<f32> {
    return vec4(colour.rgb * (1.0 - frame.shading * (1.0 - min(lit(normal), 1.0))), colour.a);
}

struct ModelPoint {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec3<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) weights: vec3<f32>,
    @location(3) tint: vec4<f32>,
}

@vertex
fn model_vertex(
    @builtin(vertex_index) index: u32,
    @location(0) position: vec3<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) tint: vec4<f32>,
) -> ModelPoint {
    return ModelPoint(frame.clip * vec4(position, 1.0), position, normal, vec3<f32>(vec3(index % 3u) == vec3(0u, 1u, 2u)), tint);
}

// A bare model is one colour, and needs none of the work below.
@fragment
fn bare_fragment() -> @location(0) vec4<f32> {
    return frame.albedo;
}

@fragment
fn model_fragment(point: ModelPoint, @builtin(front_facing) front: bool) -> @location(0) vec4<f32> {
    let to_edge = point.weights / max(fwidth(point.weights), vec3(1e-6));
    var wire = frame.wireframe * (1.0 - smoothstep(0.2, 1.0, min(to_edge.x, min(to_edge.y, to_edge.z))));
    let beyond = dot(frame.cut.xyz, point.position) - frame.cut.w;
    if beyond > 0.0 {
        discard;
    }
    var position = point.position;
    var normal = normalize(point.normal) * select(-1.0, 1.0, front);
    // Through the cut the inside of the far wall is in view; it stands in for the cut face.
    let facing = dot(frame.cut.xyz, towards_eye(position));
    if !front && facing > 0.0 {
        position -= towards_eye(position) * beyond / facing;
        normal = frame.cut.xyz;
        wire = 0.0;
    }
    var colour = frame.albedo;
    if frame.volume.w > 0.0 {
        colour = vec4(textureSampleLevel(volume, repeating, position * frame.volume.xyz + 0.5, 0.0).rgb, 1.0);
    }
    colour = mix(colour, point.tint, point.tint.a);
    return mix(shaded(colour, normal), vec4(0.2, 0.45, 0.8, 1.0), 0.6 * wire);
}

struct InkPoint {
    @builtin(position) clip: vec4<f32>,
    @location(0) colour: vec4<f32>,
    @location(1) uv: vec2<f32>,
    @location(2) beyond: f32,
    @location(3) @interpolate(flat) flags: u32,
}

@vertex
fn ink_vertex(
    @location(0) position: vec3<f32>,
    @location(1) spread: vec3<f32>,
    @location(2) size: vec2<f32>,
    @location(3) colour: vec4<f32>,
    @location(4) exposure: vec4<f32>,
    @location(5) rank: f32,
    @location(6) flags: u32,
) -> InkPoint {
    var shown = (flags & SHOWN) != 0u;
    if frame.live * layer.thinned > 0.0 {
        let darkness = 1.0 - lit(exposure.xyz) * exposure.w;
        let share = clamp((darkness - layer.curve.x) / (layer.curve.y - layer.curve.x), 1e-9, 1.0);
        shown = rank < mix(layer.curve.z, layer.curve.w, pow(share, layer.gamma));
    }
    // A mark finer than a pixel is widened and faded to the same amount of ink, so that it cannot shimmer.
    // A textured mark's spread is its place in the photograph instead, and its colour is its normal.
    let pixel = frame.pixel * (frame.clip * vec4(position, 1.0)).w;
    let swell = max(FINEST * pixel - size.x, 0.0) * (1.0 - layer.textured);
    let alpha = colour.a * size.x / (size.x + swell) * (size.x + size.y) / (size.x + size.y + swell);
    let moved = position + spread * (swell / size.x) + towards_eye(position) * (PULL * pixel + 3.0 * swell);
    let clip = select(vec4(0.0, 0.0, 2.0, 1.0), frame.clip * vec4(moved, 1.0), shown);
    return InkPoint(clip, vec4(colour.rgb, 1.0) * alpha, spread.xy, dot(frame.cut.xyz, position) - frame.cut.w, flags);
}

@fragment
fn ink_fragment(point: InkPoint, @builtin(front_facing) front: bool) -> @location(0) vec4<f32> {
    var colour = point.colour;
    if layer.textured > 0.0 {
        let normal = normalize(2.0 * colour.rgb - 1.0) * select(-1.0, 1.0, front);
        colour = shaded(textureSampleLevel(photo, clamping, point.uv, 0.0), normal);
    }
    return colour * f32(point.beyond <= 0.0 && (front || frame.inside > 0.0 || (point.flags & TWO_SIDED) != 0u));
}
