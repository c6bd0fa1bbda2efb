// Lays the model's picture on the window, pixel for pixel.

@group(0) @binding(0) var picture: texture_2d<f32>;

struct Point {
    @builtin(position) clip: vec4<f32>,
    @location(0) uv: vec2<f32>,
}

// One triangle that covers the viewport.
@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Point {
    let uv = 2.0 * vec2(f32(index & 1u), f32(index >> 1u));
    return Point(vec4(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), uv);
}

// Transparent paper shows as white.
@fragment
fn fragment(point: Point) -> @location(0) vec4<f32> {
    let colour = textureLoad(picture, vec2<u32>(point.uv * vec2<f32>(textureDimensions(picture))), 0);
    return colour + (1.0 - colour.a);
}
