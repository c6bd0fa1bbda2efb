//! The command line's contract.

use crate::desk::{Desk, succeed};

#[test]
fn back_ends_and_thread_counts_write_the_same_bytes() {
    let desk = Desk::new();
    let written = [("cpu", "1"), ("cpu", "3"), ("gpu", "2")].map(|(backend, threads)| {
        let job = format!("mesh vase -s confetti --count 2500 --size 160 --backend {backend} -o a.png -o a.obj -o a.json -o a.svg --stats s.json");
        succeed(desk.command(&job).env("RAYON_NUM_THREADS", threads));
        let stats = desk.json("s.json");
        assert_eq!((stats["backend"].as_str(), stats["elements"].as_u64()), (Some(backend), Some(desk.elements("a.json").len() as u64)));
        assert!(stats["batches"].as_u64() > Some(0) && (stats["round_trips"] == stats["batches"]) == (backend == "gpu"));
        assert!(["load", "analyse", "grow", "drape", "write"].iter().all(|stage| stats["seconds"][stage].as_f64() > Some(0.0)));
        ["a.png", "a.obj", "a.mtl", "a.json", "a.svg"].map(|name| desk.bytes(name))
    });
    assert!(written[0] == written[1] && written[0] == written[2]);
}

#[test]
fn the_device_makes_at_most_one_round_trip_for_500_elements() {
    let desk = Desk::new();
    desk.run("mesh cat -s stipple --count 100000 --light none --backend gpu --stats s.json");
    let stats = desk.json("s.json");
    assert!(stats["round_trips"].as_u64().unwrap() * 500 <= stats["elements"].as_u64().unwrap(), "{stats}");
}

#[test]
fn with_no_adapter_the_picture_is_still_written_with_one_notice() {
    let desk = Desk::new();
    let without = |arguments: &str| desk.command(arguments).env("WGPU_BACKEND", "noop").output().unwrap();
    let output = without("mesh knot -s hatch --count 500 --size 64 --frames 2 --turn light --shade thin -o a.png");
    let notices = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.success() && notices.lines().count() == 1 && notices.contains("on the processor"),
        "{notices}"
    );
    assert!(desk.picture("a-0002.png").pixels().any(|pixel| pixel[0] < 200));
    assert_eq!(without("mesh knot -s hatch --backend gpu -o a.json").status.code(), Some(1));
}

#[test]
fn every_built_in_grows_and_a_file_of_the_same_name_wins() {
    let desk = Desk::new();
    for (sample, model) in
        engrain::built_in_samples().zip(engrain::built_in_models().collect::<Vec<_>>().into_iter().cycle())
    {
        desk.run(&format!("mesh {model} -s {sample} --count 400 -o a.obj --stats s.json"));
        assert!(desk.json("s.json")["elements"].as_u64() > Some(10), "{sample} on {model}");
    }
    desk.put("knot", crate::desk::CUBE);
    let facts: serde_json::Value = serde_json::from_str(&desk.run("inspect knot --json")).unwrap();
    assert!(facts["triangles"] == 12 && (facts["area"].as_f64().unwrap() - 6.0).abs() < 1e-5);
}

#[test]
fn inspect_says_and_shows_what_was_decided_and_flags_override_it() {
    let desk = Desk::new();
    let facts = |flags: &str| {
        serde_json::from_str::<serde_json::Value>(&desk.run(&format!("inspect tufts --json {flags}"))).unwrap()
    };
    assert!(facts("")["tile"] == true && facts("")["elements"] == 50);
    assert!(facts("--wrap no")["tile"] == false && facts("--group-distance 0")["elements"].as_u64() > Some(200));
    assert!(desk.run("inspect lattice -o groups.svg").contains("periodic"));
    assert!(["#0072b2", "#d55e00"].iter().all(|hue| desk.text("groups.svg").contains(hue)));
}

#[test]
fn paper_may_be_coloured_or_transparent() {
    let desk = Desk::new();
    for (paper, corner) in [("transparent", [0; 4]), ("#fed", [255, 238, 221, 255])] {
        for job in ["mesh knot --count 300 --size 50x40", "fill --size 50x40 --density 0.01"] {
            desk.run(&format!("{job} -s stipple --paper {paper} -o a.png"));
            let picture = desk.picture("a.png");
            assert!(
                picture.dimensions() == (50, 40) && picture.pixels().filter(|pixel| pixel.0 == corner).count() > 900
            );
        }
    }
}
