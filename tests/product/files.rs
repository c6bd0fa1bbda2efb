//! Nothing is lost: not an input, not a permission, not a path from another system.

use crate::desk::{CUBE, Desk};

#[test]
fn no_output_replaces_a_file_that_the_model_refers_to() {
    let desk = Desk::new();
    let library = "newmtl a\nmap_Kd skin.png\nmap_Bump -bm 2 C:\\art\\bumps.png\n";
    desk.put("a.obj", format!("mtllib b.mtl\n{CUBE}")).put("b.mtl", library).put("skin.png", "1").put("bumps.png", "2");
    desk.put("a.gltf", r#"{"images": [{"uri": "sk%69n.png"}]}"#)
        .put("a.ply", "ply\ncomment TextureFile skin.png\nend_header\n");
    for job in [
        "a.obj -o skin.png",
        "a.obj -o bumps.png",
        "a.obj -o b.obj",
        "a.obj --bake skin.png",
        "a.obj --stats b.mtl",
        "a.gltf -o skin.png",
        "a.ply -o skin.png",
    ] {
        desk.refuse(&format!("mesh {job} -s stipple"), 1, &["is an input"]);
    }
    assert_eq!(["skin.png", "bumps.png", "b.mtl"].map(|name| desk.text(name)), ["1", "2", library]);
    desk.put("old.json", "").run("mesh a.obj -s stipple --count 20 -o old.json");
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_permissions_and_a_pipe_is_written_to() {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt};
    let (desk, job) = (Desk::new(), "fill -s stipple --size 50");
    for mode in [0o600, 0o764] {
        std::fs::set_permissions(desk.put("a.svg", "old").path("a.svg"), PermissionsExt::from_mode(mode)).unwrap();
        desk.run(&format!("{job} -o a.svg"));
        assert_eq!(desk.path("a.svg").metadata().unwrap().permissions().mode() & 0o777, mode);
    }
    crate::desk::succeed(&mut desk.program("mkfifo", "pipe.svg"));
    let pipe = desk.path("pipe.svg");
    let reader = std::thread::spawn(|| std::fs::read(pipe).unwrap());
    std::os::unix::fs::symlink("/dev/stdout", desk.path("out.svg")).unwrap();
    assert_eq!(desk.run(&format!("{job} -o pipe.svg -o out.svg")), desk.text("a.svg"));
    assert!(desk.path("pipe.svg").metadata().unwrap().file_type().is_fifo());
    assert_eq!(reader.join().unwrap(), desk.bytes("a.svg"));
}

#[test]
fn a_scene_from_windows_opens_and_is_saved_with_slashes() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("art")).unwrap();
    desk.put("art/m.obj", CUBE).put(
        "a.toml",
        "version = 1\noutputs = ['art\\a.json']\n[model]\nsource = 'art\\m.obj'\n[[layers]]\ncount = 50\n",
    );
    desk.run("run a.toml --save-scene b.toml");
    assert!(!desk.elements("art/a.json").is_empty() && desk.text("b.toml").contains("art/m.obj"));
}

#[test]
fn a_built_in_is_found_in_any_case_and_a_near_miss_gets_a_suggestion() {
    let desk = Desk::new();
    assert_eq!(desk.grow("mesh KNOT -s Stipple --count 50"), desk.grow("mesh knot -s stipple --count 50"));
    desk.run("mesh Knot --style LINE --solid Wood --size 20 -o a.png");
    for (job, likely) in [("mesh Vaes -s hatch", "vase"), ("mesh cat -s hatch.svg", "hatch"), ("solid WOOOD", "wood")] {
        desk.refuse(&format!("{job} -o a.png"), 1, &[&format!("did you mean {likely}?")]);
    }
}
