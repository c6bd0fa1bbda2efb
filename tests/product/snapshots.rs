//! Headless pictures against stored ones. `ENGRAIN_REFRESH=1` stores them anew.

use crate::desk::{Desk, mean};

#[test]
fn pictures_look_as_they_did() {
    let desk = Desk::new();
    for (name, job) in [
        ("stipple", "mesh cat -s stipple --count 6000 --renderer gpu"),
        ("engraving", "mesh knot --style engraving --count 2500 --renderer gpu"),
        (
            "shaded",
            "mesh vase -s stipple --count 3000 --colour navy --shaded --projection orthographic --paper wheat --renderer gpu",
        ),
    ] {
        desk.run(&format!("{job} --size 256 -o a.png"));
        let stored = format!("{}/tests/snapshots/{name}.png", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("ENGRAIN_REFRESH").is_some() {
            std::fs::copy(desk.path("a.png"), &stored).unwrap();
        }
        // Tone is compared, not single marks, which another platform's rounding may place differently.
        let [now, then] = [desk.picture("a.png"), image::open(&stored).unwrap().into_rgba8()]
            .map(|picture| image::imageops::thumbnail(&picture, 32, 32));
        let changes: Vec<f64> = now.iter().zip(then.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).collect();
        assert!(
            mean(changes.iter().copied()) < 1.5 && changes.iter().all(|&change| change < 40.0),
            "{name} has changed"
        );
    }
}
