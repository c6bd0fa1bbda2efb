// Scores a block of places in a sample against the overlap of one patch of a quilt.
// `src/matching/patches/scalar.rs` is its twin, and `batch.rs` there explains the numbers.

struct Planes {
    width: u32,
    // Two values of 16 bits in each.
    pairs: array<u32>,
}

struct Tap {
    offset: u32,
    value: u32,
}

struct Search {
    corner: u32,
    first: u32,
    count: u32,
}

const TILE: u32 = 8u;
const TILES: u32 = 4u;
const GROUP: u32 = 16u;
const COST_SHIFT: u32 = 5u;
const PLACE_BITS: u32 = 6u;
const NOWHERE: u32 = 0xffffffffu;

@group(0) @binding(0) var<storage, read> planes: Planes;
@group(0) @binding(1) var<storage, read> taps: array<Tap>;
@group(0) @binding(2) var<storage, read> searches: array<Search>;
@group(0) @binding(3) var<storage, read_write> best: array<u32>;

var<workgroup> least: array<atomic<u32>, TILES>;

fn value(index: u32) -> u32 {
    return (planes.pairs[index / 2u] >> (16u * (index % 2u))) & 0xffffu;
}

@compute @workgroup_size(32, 8)
fn overlap(
    @builtin(workgroup_id) block: vec3<u32>,
    @builtin(local_invocation_id) at: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    if lane < TILES {
        atomicStore(&least[lane], NOWHERE);
    }
    workgroupBarrier();
    let search = searches[block.x];
    let place = search.corner + at.y * planes.width + at.x;
    if value(place) == 0u {
        var cost = 0u;
        for (var first = 0u; first < search.count; first += GROUP) {
            var sum = 0u;
            for (var k = first; k < min(first + GROUP, search.count); k++) {
                let tap = taps[search.first + k];
                let difference = value(place + tap.offset) - tap.value;
                sum += difference * difference;
            }
            cost += sum >> COST_SHIFT;
        }
        atomicMin(&least[at.x / TILE], (cost << PLACE_BITS) | (at.y * TILE + at.x % TILE));
    }
    workgroupBarrier();
    if lane < TILES {
        best[block.x * TILES + lane] = atomicLoad(&least[lane]);
    }
}
