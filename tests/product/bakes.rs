//! Texture coordinates that are not one clean layout.

use crate::desk::{Desk, ink, mean};

const BAKE: &str = "mesh a.obj -s stipple --count 400 --light none --bake b.png --bake-size 128";

/// Squares side by side, each with its texture coordinates across from one value to another.
fn panels(spans: &[[f64; 2]]) -> Desk {
    let panel = |(k, [from, to]): (usize, &[f64; 2])| {
        let [left, right] = [2 * k, 2 * k + 1];
        format!(
            "v {left} 0 0\nv {right} 0 0\nv {right} 1 0\nv {left} 1 0\nvt {from} 0\nvt {to} 0\nvt {to} 1\nvt {from} 1\nf -4/-4 -3/-3 -2/-2 -1/-1\n"
        )
    };
    let desk = Desk::new();
    desk.put("a.obj", spans.iter().enumerate().map(panel).collect::<String>());
    desk
}

/// The ink in the left and the right half of the bake.
fn halves(desk: &Desk) -> [f64; 2] {
    let baked = desk.picture("b.png");
    [0, 64].map(|left| mean((0..64 * 128).map(|k| ink(&baked, left + k % 64, k / 64))))
}

#[test]
fn overlapping_islands_share_one_set_of_marks_and_are_named() {
    let (apart, mirrored) = (panels(&[[0.0, 0.5], [2.5, 3.0]]), panels(&[[0.0, 1.0], [1.0, 0.0]]));
    assert_eq!(apart.notices(BAKE), "");
    assert!(mirrored.notices(BAKE).contains("50% of the surface has texture coordinates that overlap"));
    let astride = panels(&[[0.5, 1.5]]);
    astride.run(BAKE);
    let usual = halves(&apart)[0];
    for half in [apart, mirrored, astride].iter().flat_map(halves) {
        assert!((half / usual - 1.0).abs() < 0.2, "{half} {usual}");
    }
}

#[test]
fn layouts_that_would_be_ruined_are_refused_with_the_reason() {
    panels(&[[0.0, 1.0], [1.0, 2.0]]).refuse(BAKE, 1, &["a.obj", "UDIM 1001, UDIM 1002"]);
    panels(&[[0.0, 8.0]]).refuse(BAKE, 1, &["a.obj", "repeat"]);
    panels(&[[0.3, 0.3]]).refuse(BAKE, 1, &["a.obj", "no usable texture coordinates"]);
}

#[test]
fn a_ply_may_have_its_texture_coordinates_on_its_faces() {
    let desk = Desk::new();
    let header = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nelement face 1\n\
        property list uchar int vertex_indices\nproperty list uchar float texcoord\nend_header\n";
    desk.put("a.ply", format!("{header}0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3 8 0 0 1 0 1 1 0 1\n"));
    desk.run(&BAKE.replace("a.obj", "a.ply"));
    assert!(halves(&desk).iter().all(|&half| half > 0.03));
}
