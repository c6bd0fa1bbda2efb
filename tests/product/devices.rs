//! Graphics drivers that fail, and systems that differ.
#![cfg(target_os = "linux")]

use crate::desk::{Desk, succeed};

#[test]
fn every_job_goes_on_without_a_device_that_is_lost_or_out_of_memory() {
    let desk = Desk::with_faulty_driver();
    let picture = ("mesh knot -s stipple --count 300 --size 90 -o a.png", "--renderer", "a.png");
    let solid = ("solid brick --size 16 -o a.vol", "--backend", "a.vol");
    for ((job, flag, output), fault) in [(picture, "loss"), (picture, "memory"), (solid, "loss")] {
        desk.run(&format!("{job} {flag} cpu"));
        let wanted = desk.bytes(output);
        let said = desk.put("fault", fault).put(output, "").notices(job);
        assert!(said.lines().count() == 1 && said.contains("on the processor instead"), "{job}, {fault}: {said}");
        assert!(desk.bytes(output) == wanted, "{job}, {fault}");
        desk.put("fault", fault).refuse(&format!("{job} {flag} gpu"), 1, &["graphics device"]);
    }
    desk.put("fault", "loss").refuse("fill -s pebbles --size 200 --backend gpu -o a.svg", 1, &["graphics device"]);
}

#[test]
fn a_good_headless_run_says_nothing_in_a_bare_environment() {
    let desk = Desk::new();
    let job = "mesh knot -s stipple --count 100 --size 50 --renderer gpu -o a.png";
    let output = desk.command(job).env_remove("XDG_RUNTIME_DIR").env_remove("WAYLAND_DISPLAY").output().unwrap();
    assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned()), (Some(0), String::new()));
}

/// One job for each way of growing, and a digest of where its marks are. They change only when growth does.
const ARRANGEMENTS: [(&str, u64); 7] = [
    ("mesh cat -s stipple --count 800", 0x2f4a_5bf2_4bdf_fb72),
    ("mesh knot -s pebbles --count 400 --variation 0.5 --angle 20", 0x3400_92b6_6b4f_11dc),
    ("mesh vase --style hatch --count 100", 0x66f3_4328_b2fd_9cf0),
    ("mesh shell -s honeycomb --count 200", 0x400b_9d76_f148_c874),
    ("fill -s scribble --size 200", 0x6c12_2484_285a_4cdf),
    ("fill -s spots --size 200", 0xfc99_c96e_ad0c_bb5f),
    ("mesh vase -s pencil --structure quilt --trace --count 1500", 0xd8a2_a4e5_eb13_72ae),
];

/// FNV-1a, which unlike the standard library's hash is fixed.
fn digest(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

#[test]
fn a_seed_gives_the_same_arrangement_whatever_the_system_s_maths_library() {
    // Each function is one step off in its last place, as another system's may be.
    let mut source = String::from("#define _GNU_SOURCE\n#include <dlfcn.h>\n#include <math.h>\n");
    for (kind, suffix) in [("float", "f"), ("double", "")] {
        for name in [
            "sin", "cos", "tan", "asin", "acos", "atan2", "exp", "exp2", "log", "log2", "log10", "pow", "hypot", "cbrt",
        ] {
            let (name, is_binary) = (format!("{name}{suffix}"), ["atan2", "pow", "hypot"].contains(&name));
            let (parameters, arguments) =
                if is_binary { (format!("{kind} x, {kind} y"), "x, y") } else { (format!("{kind} x"), "x") };
            source += &format!(
                "{kind} {name}({parameters}) {{ static {kind} (*own)({parameters}); if (!own) own = dlsym(RTLD_NEXT, \"{name}\");
                {kind} exact = own({arguments}); return exact == rint{suffix}(exact) ? exact : nextafter{suffix}(exact, 0); }}\n"
            );
        }
        source += &format!(
            "void sincos{suffix}({kind} x, {kind} *s, {kind} *c) {{ *s = sin{suffix}(x); *c = cos{suffix}(x); }}\n"
        );
    }
    let desk = Desk::new();
    succeed(&mut desk.put("maths.c", source).program("cc", "-shared -fPIC -fno-builtin maths.c -o maths.so -ldl -lm"));
    let found = ARRANGEMENTS.map(|(job, _)| {
        let [own, other] = [std::path::PathBuf::new(), desk.path("maths.so")].map(|library| {
            succeed(desk.command(&format!("{job} -o a.json")).env("LD_PRELOAD", library));
            let file = desk.json("a.json");
            let lines =
                file["lines"].as_array().into_iter().flatten().flat_map(|line| line["points"].as_array().unwrap());
            let places =
                file["elements"].as_array().unwrap().iter().chain(lines).map(|mark| mark["position"].to_string());
            digest(places.collect::<String>().as_bytes())
        });
        assert_eq!(own, other, "{job}");
        (job, own)
    });
    assert_eq!(found, ARRANGEMENTS);
}
