// Scores one seed's neighbourhood against every candidate, one workgroup a seed, and keeps the best few.
// The twin of `src/matching/dissimilarity.rs`: every step is integer, so the two agree exactly.

const BEST: u32 = 6u;
const INDEX_BITS: u32 = 8u;
const NOBODY: u32 = 0xffffffffu;

struct Neighbour { x: i32, y: i32, group: u32, sector: u32 }
struct Query { first: u32, count: u32, known: u32, group: u32, floor: u32, salt: u32 }
struct Candidate { count: u32, group: u32, bias: u32 }
struct Metric { cap: u32, mismatch: u32, stranger: u32, width: u32, candidates: u32 }

struct Table { metric: Metric, candidates: array<Candidate> }

@group(0) @binding(0) var<storage, read> table: Table;
// The candidates' neighbours, `width` a candidate; then those of the batch's seeds.
@group(0) @binding(1) var<storage, read> neighbours: array<Neighbour>;
@group(0) @binding(2) var<storage, read> queries: array<Query>;
@group(0) @binding(3) var<storage, read_write> best: array<u32>;

var<workgroup> keys: array<u32, 256>;

// The floor of the square root. A device's own root may be off by a little, so it is corrected.
fn root(square: u32) -> u32 {
    var guess = u32(sqrt(f32(square)));
    guess -= u32(guess * guess > square);
    return guess + u32((guess + 1u) * (guess + 1u) <= square);
}

fn nearest(point: Neighbour, first: u32, count: u32) -> u32 {
    var least = table.metric.cap * table.metric.cap;
    for (var k = first; k < first + count; k++) {
        let other = neighbours[k];
        let step = vec2(point.x - other.x, point.y - other.y);
        least = min(least, u32(step.x * step.x + step.y * step.y) + select(table.metric.mismatch, 0u, point.group == other.group));
    }
    return root(least);
}

@compute @workgroup_size(64)
fn dissimilarity(@builtin(workgroup_id) seed: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let query = queries[seed.x];
    let metric = table.metric;
    let own = metric.candidates * metric.width + query.first;
    for (var index = lane; index < metric.candidates; index += 64u) {
        let candidate = table.candidates[index];
        let theirs = index * metric.width;
        var sum = 0u;
        var terms = query.count;
        for (var k = 0u; k < query.count; k++) {
            sum += nearest(neighbours[own + k], theirs, candidate.count);
        }
        for (var k = 0u; k < candidate.count; k++) {
            let point = neighbours[theirs + k];
            if (point.sector & query.known) != 0u {
                sum += nearest(point, own, query.count);
                terms++;
            }
        }
        let stranger = select(metric.stranger, 0u, query.group == NOBODY || query.group == candidate.group);
        let cost = sum * 64u / max(terms, 1u) + stranger + candidate.bias;
        keys[index] = (max(cost, query.floor) << INDEX_BITS) | (index ^ query.salt);
    }
    workgroupBarrier();
    if lane == 0u {
        var above = 0u;
        for (var place = 0u; place < BEST; place++) {
            var least = NOBODY;
            for (var index = 0u; index < metric.candidates; index++) {
                least = select(least, min(least, keys[index]), keys[index] >= above);
            }
            best[seed.x * BEST + place] = least;
            above = max(least, least + 1u);
        }
    }
}
