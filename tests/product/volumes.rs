//! Volume files, and models carved from them.

use crate::desk::{CUBE, Desk, succeed};

#[test]
fn every_format_reads_back_alike_and_pynrrd_agrees() {
    let desk = Desk::new();
    desk.run("solid brick --size 24 --seamless -o a.nrrd -o a.vol -o slices -o a.png");
    let script = "import nrrd, numpy
data, _ = nrrd.read('a.nrrd')
assert data.shape == (3, 24, 24, 24) and data.tobytes('F') == open('a.vol', 'rb').read()[4096:]
nrrd.write('raw.nrrd', data, {'encoding': 'raw'})
nrrd.write('planar.nrrd', numpy.moveaxis(data, 0, 3).astype('uint16') * 257, {'encoding': 'gzip'})";
    succeed(desk.program("python3", "-c").arg(script));
    let regrown = ["a.nrrd", "a.vol", "slices", "raw.nrrd", "planar.nrrd"].map(|name| {
        desk.run(&format!("solid {name} --size 16 --wrap yes -o b.vol"));
        desk.bytes("b.vol")
    });
    assert!(regrown.iter().all(|bytes| *bytes == regrown[0]) && desk.bytes("a.vol")[264] == 1);
}

#[test]
fn short_oversized_and_inconsistent_volumes_are_refused() {
    let desk = Desk::new();
    let nrrd = |sizes: &str| format!("NRRD0004\ntype: uint8\nsizes: {sizes}\nencoding: raw\n\n{}", "x".repeat(600));
    desk.put("v.nrrd", nrrd("16 16 16")).refuse("solid v.nrrd -o a.vol", 1, &["v.nrrd", "cut short", "4096", "600"]);
    desk.put("v.nrrd", nrrd("8 8 8")).refuse("solid v.nrrd -o a.vol", 1, &["inconsistent"]);
    desk.put("v.nrrd", nrrd("99999 99999 99999")).refuse("solid v.nrrd -o a.vol", 1, &["v.nrrd:3", "512"]);
    desk.put("v.vol", "VOLU").refuse("solid v.vol -o a.vol", 1, &["v.vol", "header"]);
    std::fs::create_dir(desk.path("slices")).unwrap();
    [8, 9]
        .iter()
        .for_each(|side| image::RgbImage::new(*side, 8).save(desk.path(&format!("slices/{side}.png"))).unwrap());
    desk.refuse("solid slices -o a.vol", 1, &["9.png", "first slice"]);
    desk.refuse("solid wood --size 4096 -o a.vol", 2, &["--size", "512"]);
}

#[test]
fn a_model_takes_its_colour_from_the_volume_in_pictures_and_bakes() {
    let desk = Desk::new();
    let voxels: Vec<u8> = (0..512).flat_map(|k| if k % 8 < 4 { [255, 0, 0] } else { [0, 0, 255] }).collect();
    desk.put("v.nrrd", [&b"NRRD0004\ntype: uint8\nsizes: 3 8 8 8\nencoding: raw\n\n"[..], &voxels].concat());
    desk.put("m.obj", format!("vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n{}", CUBE.replace("5 6 7 8", "5/1 6/2 7/3 8/4")));
    for renderer in ["gpu", "cpu"] {
        desk.run(&format!("mesh m.obj --solid v.nrrd --azimuth 0 --elevation 0 --size 64 --renderer {renderer} -o a.png --bake t.png --bake-size 64"));
        for picture in ["a.png", "t.png"].map(|name| desk.picture(name)) {
            let (left, right) = (picture.get_pixel(16, 32), picture.get_pixel(48, 32));
            assert!(left[0] > 150 && left[2] == 0 && right[2] > 150 && right[0] == 0);
        }
    }
}
