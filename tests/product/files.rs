//! Nothing is lost: not an input, not a permission, not a path from another system.

use crate::desk::{CUBE, Desk, succeed};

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
    succeed(&mut desk.program("mkfifo", "pipe.svg"));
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

#[test]
fn no_output_takes_the_place_of_another_or_of_a_read_only_file() {
    let (desk, job) = (Desk::new(), "mesh vase -s stipple --count 20 --size 20");
    for name in ["my cat.obj", "my_cat.obj"] {
        succeed(desk.command(job).args(["-o", name]));
    }
    let [first, second] =
        ["my cat.obj", "my_cat.obj"].map(|name| desk.text(name).lines().next().unwrap()["mtllib ".len()..].to_owned());
    assert!(first != second && !first.contains(' ') && desk.path(&first).exists() && second == "my_cat.mtl");
    for outputs in ["--frames 2 -o t.png --stats t-0001.png", "-o a.obj --save-scene ./a.mtl"] {
        desk.refuse(&format!("{job} {outputs}"), 1, &["named as an output twice"]);
    }
    let mut permissions = desk.put("a.png", "old").path("a.png").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(desk.path("a.png"), permissions).unwrap();
    desk.refuse(&format!("{job} -o a.png"), 1, &["a.png", "read-only"]);
    assert_eq!(desk.text("a.png"), "old");
}

#[cfg(unix)]
#[test]
fn a_request_to_end_leaves_no_temporary_file() {
    for signal in ["TERM", "HUP"] {
        let desk = Desk::new();
        let names =
            || std::fs::read_dir(desk.path("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        // The suite itself may be run with the second ignored.
        let mut command = desk.program("env", "--default-signal");
        command
            .arg(env!("CARGO_BIN_EXE_engrain"))
            .args("mesh vase -s stipple --size 900 --frames 9999 --renderer cpu -q -o a.png".split(' '));
        let mut child = command.spawn().unwrap();
        while !names().any(|name| name == "a-0001.png") {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        succeed(&mut desk.program("kill", &format!("-{signal} {}", child.id())));
        assert_eq!(child.wait().unwrap().code(), Some(130), "{signal}");
        assert!(names().all(|name| name.starts_with("a-")));
    }
}

#[cfg(unix)]
#[test]
fn a_scene_that_cannot_be_saved_is_refused_before_the_work() {
    use std::os::unix::ffi::OsStrExt;
    let (desk, name) = (Desk::new(), std::ffi::OsStr::from_bytes(b"caf\xe9.svg"));
    let output = desk.command("fill -s stipple --size 50 --save-scene a.toml -o").arg(name).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("is not UTF-8") && !desk.path("").join(name).exists());
    for sample in ["stipple", "pen-hatch", "pencil --structure quilt"] {
        desk.refuse(&format!("mesh vase -s {sample} --spacing 1e-5 -o a.png"), 2, &["--spacing"]);
    }
}
