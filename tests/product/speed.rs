//! The ways in which large jobs are made quick, none of which may show in what is drawn.

use std::collections::HashMap;
use std::f64::consts::PI;

use glam::{DVec3, IVec3};

use crate::desk::{Desk, dice, succeed};
use crate::surfaces::{ball, swept};

/// Points in cells of one `side`, for finding those that are near.
struct Cells {
    side: f64,
    points: HashMap<IVec3, Vec<DVec3>>,
}

impl Cells {
    fn of(side: f64, points: impl Iterator<Item = DVec3>) -> Self {
        let mut cells = Self { side, points: HashMap::new() };
        points.for_each(|point| cells.points.entry((point / side).floor().as_ivec3()).or_default().push(point));
        cells
    }

    /// The distance to the nearest other point, or one side if that is less.
    fn nearest(&self, point: DVec3) -> f64 {
        let steps = (0..27).map(|k| IVec3::new(k % 3, k / 3 % 3, k / 9) - 1);
        let near = steps.filter_map(|step| self.points.get(&((point / self.side).floor().as_ivec3() + step))).flatten();
        near.map(|other| other.distance(point)).filter(|&distance| distance > 0.0).fold(self.side, f64::min)
    }
}

#[test]
fn very_many_dots_are_as_even_as_a_few_on_any_number_of_threads() {
    let desk = Desk::new();
    desk.put("m.obj", swept(48, ball));
    let [few, many] = [4000, 36_000].map(|count| {
        let dots = desk.grow(&format!("mesh m.obj -s stipple --count {count} --light none -o a.json"));
        assert!((dots.len() as f64 / f64::from(count) - 1.0).abs() < 0.02, "{}", dots.len());
        let (spacing, mut roll) = ((4.0 * PI / f64::from(count)).sqrt(), dice(1));
        let cells = Cells::of(2.0 * spacing, dots.iter().map(|dot| dot.position));
        let mut gaps: Vec<f64> = dots.iter().map(|dot| cells.nearest(dot.position) / spacing).collect();
        gaps.sort_by(f64::total_cmp);
        let widest_hole = (0..20_000).map(|_| cells.nearest(ball(roll(), roll())) / spacing).fold(0.0, f64::max);
        (gaps[gaps.len() / 200], widest_hole)
    });
    assert!(many.0 > 0.9 * few.0 && many.1 < 1.2 * few.1, "{few:?} {many:?}");
    let alone = "mesh m.obj -s stipple --count 36000 --light none -o b.json";
    succeed(desk.command(alone).env("RAYON_NUM_THREADS", "1"));
    assert!(desk.bytes("a.json") == desk.bytes("b.json"));
}

#[test]
fn a_still_is_the_same_whether_or_not_the_hidden_side_is_wanted_too() {
    let desk = Desk::new();
    for style in ["cross-hatch", "sketch"] {
        let job = format!("mesh knot --style {style} --size 300");
        desk.run(&format!("{job} -o a.png -o a.svg"));
        desk.run(&format!("{job} -o b.png -o b.svg -o b.json"));
        assert!(desk.bytes("a.png") == desk.bytes("b.png") && desk.bytes("a.svg") == desk.bytes("b.svg"), "{style}");
    }
}

#[test]
fn a_solved_field_is_the_same_on_a_coarse_mesh_and_a_fine_one() {
    let (desk, egg) = (Desk::new(), |u: f64, v: f64| ball(u, v) * DVec3::new(1.0, 2.0, 0.7));
    for steps in [30, 220] {
        desk.put("m.obj", swept(steps, egg));
        desk.run("mesh m.obj -s ruled --field hatching --count 150 --light none -o a.json");
        let (json, mut level, mut all) = (desk.json("a.json"), 0.0, 0.0);
        for line in json["lines"].as_array().unwrap() {
            let place = |point: &serde_json::Value| serde_json::from_value(point["position"].clone()).unwrap();
            let points: Vec<DVec3> = line["points"].as_array().unwrap().iter().map(place).collect();
            for span in points.windows(2).filter(|span| span[0].y.abs() < 0.8).map(|span| span[1] - span[0]) {
                (level, all) = (level + span.with_y(0.0).length(), all + span.length());
            }
        }
        assert!(all > 10.0 && level > 0.98 * all, "{steps}: {level} of {all}");
    }
}

#[test]
fn bench_times_each_job_on_both_and_says_that_a_software_adapter_is_one() {
    let timings: serde_json::Value = serde_json::from_str(&Desk::new().run("bench --json")).unwrap();
    let is_timed = |job: &serde_json::Value| ["processor", "device"].iter().all(|key| job[key].as_f64() > Some(0.0));
    assert!(timings["jobs"].as_array().is_some_and(|jobs| jobs.len() == 7 && jobs.iter().all(is_timed)), "{timings}");
    assert_eq!(timings["is_software"], timings["adapter"].as_str().unwrap().contains("llvmpipe"));
}
