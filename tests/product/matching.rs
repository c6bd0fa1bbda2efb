//! Samples in which it matters what stands beside what come back with few faults, and with far more if the matching is blind.

use glam::{DVec2, Vec3Swizzles};

use crate::desk::{Desk, mean};

const SIDE: f64 = 380.0;

#[derive(Clone, Copy)]
struct Mark {
    at: DVec2,
    is_red: bool,
    axis: DVec2,
}

/// The share of faults in a growth of `sample` with the matching, and without. `fault` judges a mark by the others, nearest
/// first, unless it is not of a kind to be judged.
fn faults(sample: &str, fault: fn(Mark, &[Mark]) -> Option<f64>) -> [f64; 2] {
    let desk = Desk::new();
    desk.put("s.svg", sample);
    ["", "--visibility 0.001"].map(|flag| {
        let elements = desk.grow(&format!("fill -s s.svg --size {SIDE} {flag}"));
        let shapes = desk.json("grown.json")["layers"][0]["shapes"].take();
        let mark = |element: &crate::desk::Element| Mark {
            at: element.position.xy(),
            is_red: shapes[element.source]["marks"][0]["colour"] == "#c8402a",
            axis: serde_json::from_value(shapes[element.source]["axis"].clone()).unwrap(),
        };
        let marks: Vec<Mark> = elements.iter().map(mark).collect();
        let judged = |&own: &Mark| {
            let mut others: Vec<Mark> = marks.iter().map(|&other| Mark { at: other.at - own.at, ..other }).collect();
            others.retain(|other| other.at.length() < 30.0);
            others.sort_by(|a, b| a.at.length().total_cmp(&b.at.length()));
            assert!(!flag.is_empty() || others[1].at.length() > 3.0, "two marks lie on each other");
            fault(own, &others[1..])
        };
        mean(
            marks
                .iter()
                .filter(|mark| (mark.at - SIDE / 2.0).abs().max_element() < SIDE / 2.0 - 20.0)
                .filter_map(judged),
        )
    })
}

fn assert_mended([seen, blind]: [f64; 2], most: f64) {
    println!("{seen:.3} with the matching, {blind:.3} without");
    assert!(seen < most && blind > 1.3 * seen);
}

#[test]
fn large_dots_keep_their_rings() {
    let is_broken = |own: Mark, others: &[Mark]| {
        let ring = others.iter().filter(|other| !other.is_red && (other.at.length() - 11.0).abs() < 2.0);
        own.is_red.then(|| f64::from(ring.count() < 7))
    };
    assert_mended(faults(include_str!("../../docs/examples/rosettes.svg"), is_broken), 0.3);
}

#[test]
fn chains_run_on() {
    let is_end_or_kink = |_: Mark, others: &[Mark]| {
        let is_link =
            matches!(others, [a, b, ..] if b.at.length() < 9.0 && a.at.normalize().dot(b.at.normalize()) < -0.6);
        Some(f64::from(!is_link))
    };
    assert_mended(faults(include_str!("../../docs/examples/chains.svg"), is_end_or_kink), 0.15);
}

#[test]
fn colours_go_on_alternating() {
    fn beside(others: &[Mark]) -> impl Iterator<Item = &Mark> {
        others.iter().filter(|other| other.at.length() < 14.5)
    }
    let sample = include_str!("../../docs/examples/alternating.svg");
    let has_twin = |own: Mark, others: &[Mark]| Some(f64::from(beside(others).any(|other| other.is_red == own.is_red)));
    assert_mended(faults(sample, has_twin), 0.06);
    assert_mended(faults(sample, |_, others| Some(f64::from(beside(others).count() < 2))), 0.07);
}

#[test]
fn swirls_turn_smoothly() {
    let crossing = |own: Mark, others: &[Mark]| {
        Some(mean(others.iter().take(4).map(|other| f64::from(own.axis.dot(other.axis).abs() < 0.5))))
    };
    assert_mended(faults(include_str!("../../docs/examples/swirls.svg"), crossing), 0.06);
}
