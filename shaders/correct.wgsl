// Corrects the voxels of one parity: each takes the exemplar coordinate whose neighbourhood best matches its own.
// The twin of `src/solid/correct.rs`, which explains the steps. Every one is integer, so the two agree exactly.

const FRACTION: i32 = 8;
// `coordinates` holds one slab, with this many more slices on each side. `frames` holds those of the voxels to correct.
const HALO: i32 = 4;

struct Settings {
    exemplar: vec3<i32>,
    wraps: u32,
    size: vec3<i32>,
    stride: i32,
    parity: vec3<i32>,
    depth: u32,
    weights: array<vec4<u32>, 16>,
}

struct Voxel { appearance: vec2<u32>, similar: vec2<u32>, bin: u32 }

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(1) var<storage, read> voxels: array<Voxel>;
@group(0) @binding(2) var<storage, read> frames: array<u32>;
@group(0) @binding(3) var<storage, read> coordinates: array<u32>;
@group(0) @binding(4) var<storage, read_write> corrected: array<u32>;

fn index_of(size: vec3<i32>, cell: vec3<i32>) -> u32 {
    return u32(cell.x + size.x * (cell.y + size.y * cell.z));
}

// The remainder is taken of a positive number, on which every driver agrees.
fn fold(size: vec3<i32>, cell: vec3<i32>, wraps: bool) -> vec3<i32> {
    let doubled = vec3<i32>(vec3<u32>(cell + 64 * size) % vec3<u32>(2 * size));
    return select(min(doubled, 2 * size - 1 - doubled), select(doubled, doubled - size, doubled >= size), wraps);
}

fn pack(coordinate: vec3<i32>) -> u32 {
    let inside = vec3<u32>(fold(settings.exemplar * FRACTION, coordinate, settings.wraps != 0u));
    return inside.x | (inside.y << 10u) | (inside.z << 20u);
}

fn unpack(bits: u32) -> vec3<i32> {
    return vec3<i32>(vec3(bits, bits >> 10u, bits >> 20u) & vec3(1023u));
}

fn whole(coordinate: vec3<i32>) -> vec3<i32> {
    return fold(settings.exemplar, coordinate >> vec3(3u), settings.wraps != 0u);
}

fn voxel(cell: vec3<i32>) -> Voxel {
    return voxels[index_of(settings.exemplar, fold(settings.exemplar, cell, settings.wraps != 0u))];
}

fn bytes(word: u32) -> vec4<i32> {
    return vec4<i32>((vec4(word) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u));
}

fn diagonal(k: u32) -> vec3<i32> {
    return vec3<i32>(vec3(k, k >> 1u, k >> 2u) & vec3(1u)) * 2 - 1;
}

fn beside(cell: vec3<i32>) -> vec3<i32> {
    return unpack(coordinates[index_of(settings.size, vec3(fold(settings.size, cell, true).xy, cell.z + HALO))]);
}

fn forward(rows: array<vec3<i32>, 3>, step: vec3<i32>) -> vec3<i32> {
    return (vec3(dot(rows[0], step), dot(rows[1], step), dot(rows[2], step)) * settings.stride + 4) >> vec3(3u);
}

fn is_usable(coordinate: vec3<i32>) -> bool {
    let margin = vec3(max(settings.stride, 2) * FRACTION);
    return settings.wraps != 0u || (all(coordinate >= margin) && all(settings.exemplar * FRACTION - coordinate > margin));
}

@compute @workgroup_size(4, 4, 4)
fn correct(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = vec3<i32>(id) * 2 + settings.parity;
    if any(cell.xy >= settings.size.xy) || id.z >= settings.depth {
        return;
    }
    let here = index_of(settings.size / 2, vec3<i32>(id));
    var rows: array<vec3<i32>, 3>;
    for (var k = 0u; k < 3u; k++) {
        rows[k] = (bytes(frames[here * 3u + k]).xyz << vec3(24u)) >> vec3(24u);
    }

    var wanted: array<vec4<i32>, 16>;
    for (var k = 0u; k < 8u; k++) {
        for (var outward = 0u; outward < 4u; outward++) {
            let aim = diagonal(k) * (1 + vec3<i32>(vec3(outward) == vec3(1u, 2u, 3u)));
            let step = (rows[0] * aim.x + rows[1] * aim.y + rows[2] * aim.z + 32) >> vec3(6u);
            let seen = voxel(whole(beside(cell + step) - forward(rows, step) + diagonal(k) * settings.stride * FRACTION)).appearance;
            wanted[2u * k] += bytes(seen.x);
            wanted[2u * k + 1u] += bytes(seen.y);
        }
    }

    var least = 0xffffffffu;
    var best = coordinates[index_of(settings.size, cell + vec3(0, 0, HALO))];
    for (var k = 0u; k < 15u; k++) {
        let along_axis = vec3<i32>(vec3(k) == vec3(9u, 10u, 11u)) - vec3<i32>(vec3(k) == vec3(12u, 13u, 14u));
        let step = select(along_axis, diagonal(k), k < 8u);
        let theirs = beside(cell + step);
        let similar = voxel(whole(theirs)).similar;
        for (var member = 0u; member < 3u; member++) {
            let jumped = unpack(select(similar.x, similar.y, member == 2u)) + (theirs & vec3(7));
            let candidate = select(jumped, theirs, member == 0u) - forward(rows, step);
            if !is_usable(candidate) {
                continue;
            }
            var distance = 0;
            for (var corner = 0u; corner < 8u; corner++) {
                let seen = voxel(whole(candidate) + diagonal(corner) * settings.stride).appearance;
                let low = 4 * bytes(seen.x) - wanted[2u * corner];
                let high = 4 * bytes(seen.y) - wanted[2u * corner + 1u];
                distance += dot(low, low) + dot(high, high);
            }
            let bin = voxel(whole(candidate)).bin;
            let weighted = u32(distance) / 8u * settings.weights[bin / 4u][bin % 4u];
            let cost = weighted + select(weighted / 4u + 1u, 0u, member == 0u);
            if cost < least {
                least = cost;
                best = pack(candidate);
            }
        }
    }
    corrected[here] = best;
}
