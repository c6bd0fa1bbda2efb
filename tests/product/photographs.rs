//! Photographs as samples.

use glam::Vec2;

use crate::desk::{Desk, dice, ink, mean};

/// Dark discs on grainy, unevenly lit paper. Returns their count for each pixel, and the share that they cover.
fn photograph(desk: &Desk) -> (f64, f64) {
    let (mut roll, mut discs) = (dice(4), Vec::<(Vec2, f32)>::new());
    for (at, radius) in
        (0..3000).map(|_| (Vec2::new(roll() as f32, roll() as f32) * 300.0 - 22.0, 4.0 + 5.0 * roll() as f32))
    {
        discs.extend(
            discs.iter().all(|(other, reach)| other.distance(at) > radius + reach + 7.0).then_some((at, radius)),
        );
    }
    let is_disc =
        |x: u32, y: u32| discs.iter().any(|(at, radius)| at.distance(Vec2::new(x as f32, y as f32)) < *radius);
    image::GrayImage::from_fn(256, 256, |x, y| {
        image::Luma([(if is_disc(x, y) { 40 } else { 200 + x / 8 } as f64 + 10.0 * roll()) as u8])
    })
    .save(desk.path("p.png"))
    .unwrap();
    let inside = discs.iter().filter(|(at, _)| at.min_element() >= 0.0 && at.max_element() < 256.0).count();
    (inside as f64 / 65_536.0, mean((0..65_536).map(|k| f64::from(u8::from(is_disc(k % 256, k / 256))))))
}

/// The area, width and height of each dark patch that is clear of the border.
fn patches(picture: &image::RgbaImage) -> Vec<(f64, u32, u32, u32)> {
    let (side, mut found) = (picture.width(), Vec::new());
    let mut dark: Vec<bool> = (0..side * side).map(|k| ink(picture, k % side, k / side) > 0.5).collect();
    for first in 0..side * side {
        let (mut members, mut front) = (Vec::new(), vec![first]);
        while let Some(pixel) = front.pop() {
            if dark.get_mut(pixel as usize).is_some_and(std::mem::take) {
                members.push(glam::UVec2::new(pixel % side, pixel / side));
                front.extend([pixel + 1, pixel.wrapping_sub(1), pixel + side, pixel.wrapping_sub(side)]);
            }
        }
        let (low, high) =
            members.iter().fold((glam::UVec2::MAX, glam::UVec2::ZERO), |(low, high), &at| (low.min(at), high.max(at)));
        if members.len() > 3 && low.min_element() > 0 && high.max_element() < side - 1 {
            found.push((members.len() as f64, high.x - low.x + 1, high.y - low.y + 1, low.x));
        }
    }
    found
}

#[test]
fn marks_keep_their_number_and_their_share_and_none_is_cut() {
    let desk = Desk::new();
    let (frequency, share) = photograph(&desk);
    desk.run("fill -s p.png --size 700 --start 350,350 -o a.png");
    let (picture, found) = (desk.picture("a.png"), patches(&desk.picture("a.png")));
    assert!((found.len() as f64 / (687.0 * 687.0) / frequency - 1.0).abs() < 0.15, "{} marks", found.len());
    assert!((mean(picture.pixels().map(|pixel| f64::from(u8::from(pixel[1] < 128)))) / share - 1.0).abs() < 0.15);
    assert!(
        found
            .iter()
            .all(|&(area, width, height, _)| width.abs_diff(height) <= 2 && area > 0.6 * f64::from(width * height))
    );
}

#[test]
fn size_follows_a_scale_key_and_an_operator_key_swells_marks_near_it() {
    let desk = Desk::new();
    photograph(&desk);
    for (key, factors) in [("scale=0.5", 0.22..0.29), ("operators=erode,erode", 1.5..2.2)] {
        desk.run(&format!("fill -s p.png --size 600 --key at=0,300:radius=5000:{key} -o a.png"));
        desk.run(&format!("fill -s p.png --size 600 --key at=9000,300:radius=5000:{key} -o b.png"));
        let [near, far] = ["a.png", "b.png"]
            .map(|name| mean(patches(&desk.picture(name)).iter().filter(|patch| patch.3 < 300).map(|patch| patch.0)));
        assert!(factors.contains(&(near / far)), "{key}: {}", near / far);
    }
}

#[test]
fn gaps_take_the_sample_s_grain_or_its_plain_colour() {
    let desk = Desk::new();
    photograph(&desk);
    let [grainy, plain] = ["sample", "colour"].map(|gaps| {
        desk.run(&format!("fill -s p.png --size 200 --density 0.3 --gaps {gaps} -o a.png"));
        mean(
            desk.picture("a.png")
                .pixels()
                .collect::<Vec<_>>()
                .windows(3)
                .map(|run| f64::from(u8::from(run[0] == run[1] && run[1] == run[2]))),
        )
    });
    assert!(grainy < 0.15 && plain > 0.7, "{grainy} {plain}");
}

#[test]
fn every_kind_of_picture_splits_alike() {
    let desk = Desk::new();
    photograph(&desk);
    let source = image::open(desk.path("p.png")).unwrap();
    source.to_rgb16().save(desk.path("deep.png")).unwrap();
    ["p.jpg", "p.webp"].iter().for_each(|name| source.to_rgb8().save(desk.path(name)).unwrap());
    source.to_rgba8().save(desk.path("p.gif")).unwrap();
    let is_mark = |x, y| source.as_luma8().unwrap().get_pixel(x, y)[0] < 128;
    image::RgbaImage::from_fn(256, 256, |x, y| image::Rgba([255, 255, 255, 255 * u8::from(is_mark(x, y))]))
        .save(desk.path("alpha.png"))
        .unwrap();
    let count = |flags: &str| {
        serde_json::from_str::<serde_json::Value>(&desk.run(&format!("inspect {flags} --json"))).unwrap()["elements"]
            .as_u64()
            .unwrap()
    };
    let counts = [
        "p.png -o split.png",
        "deep.png",
        "p.jpg",
        "p.webp",
        "p.gif",
        "alpha.png",
        "p.png --mask alpha.png",
        "p.png --trace",
    ]
    .map(count);
    assert!(counts[0] > 50 && counts.iter().all(|count| count.abs_diff(counts[0]) <= 4), "{counts:?}");

    // An EXIF block whose one entry says that the picture lies on its side.
    let mut jpeg = Vec::new();
    source.crop_imm(0, 0, 256, 128).write_to(&mut std::io::Cursor::new(&mut jpeg), image::ImageFormat::Jpeg).unwrap();
    jpeg.splice(2..2, *b"\xff\xe1\0\x22Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0");
    assert!(desk.put("turned.jpg", jpeg).run("inspect turned.jpg").contains("128 x 256"));
}

#[test]
fn a_picture_with_no_marks_suggests_a_mask_and_a_trace_can_be_plotted() {
    let (desk, mut roll) = (Desk::new(), dice(1));
    image::GrayImage::from_fn(99, 99, |_, _| image::Luma([(roll() * 255.0) as u8]))
        .save(desk.path("noise.png"))
        .unwrap();
    let job = "fill -s noise.png --structure photograph --size 99 -o a.png";
    desk.refuse(job, 1, &["noise.png", "no separable marks", "--mask"]);
    photograph(&desk);
    desk.run("fill -s p.png --trace --size 200 --plot -o a.svg");
    assert!(desk.polylines("a.svg").len() > 40 && desk.text("a.svg").matches("groupmode").count() == 1);
}

/// Discs of radius 7 in jittered rows, on `ground`. `paint` gives the colour of each, from its column and row.
fn discs(ground: impl Fn(Vec2) -> [u8; 3], paint: impl Fn(u32, u32) -> [u8; 3]) -> image::RgbImage {
    image::RgbImage::from_fn(168, 168, |x, y| {
        let (column, row, at) = (x / 24, y / 24, Vec2::new(x as f32, y as f32));
        let jitter = Vec2::new(((column * 5 + row * row * 3) % 7) as f32, ((column * column * 2 + row * 5) % 7) as f32);
        let middle = Vec2::new(column as f32, row as f32) * 24.0 + 9.0 + jitter;
        image::Rgb(if at.distance(middle) < 7.0 { paint(column, row) } else { ground(at) })
    })
}

#[test]
fn a_threshold_decides_what_is_a_mark_and_a_shadow_is_none() {
    let desk = Desk::new();
    discs(|_| [120, 160, 120], |column, _| if column < 3 { [20, 20, 90] } else { [160, 170, 150] })
        .save(desk.path("p.png"))
        .unwrap();
    assert_eq!(
        ["0.05", "0.25"].map(|share| desk.facts(&format!("p.png --threshold {share}"))["elements"].take()),
        [49, 21]
    );
    desk.refuse("inspect p.png --threshold 0.9", 1, &["p.png", "--threshold"]);

    let shaded = |at: Vec2| [(110.0 - 85.0 * (-at.distance_squared(Vec2::splat(84.0)) / 120.0).exp()) as u8; 3];
    let mut picture = discs(shaded, |_, _| [235; 3]);
    (72..96)
        .flat_map(|y| (72..96).map(move |x| (x, y)))
        .for_each(|(x, y)| picture.put_pixel(x, y, image::Rgb(shaded(Vec2::new(x as f32, y as f32)))));
    picture.save(desk.path("shadow.png")).unwrap();
    assert_eq!(
        ["--threshold 0.2", ""]
            .map(|flag| desk.facts(&format!("shadow.png --structure photograph {flag}"))["elements"].take()),
        [49, 48]
    );
}

#[test]
fn colours_that_gather_in_the_sample_keep_their_share_in_every_part() {
    let desk = Desk::new();
    discs(|_| [230, 220, 170], |column, _| if column < 3 { [200, 30, 30] } else { [30, 30, 200] })
        .save(desk.path("p.png"))
        .unwrap();
    desk.run("fill -s p.png --structure photograph --size 800 -o a.png");
    let picture = desk.picture("a.png");
    for part in 0..16 {
        let pixels = image::imageops::crop_imm(&picture, part % 4 * 200, part / 4 * 200, 200, 200).to_image();
        let red = mean(pixels.pixels().filter(|pixel| pixel[1] < 60).map(|pixel| f64::from(pixel[0] > 100)));
        assert!((red - 3.0 / 7.0).abs() < 0.15, "{part}: {red}");
    }
}

#[test]
fn texels_are_matched_by_the_colours_round_them() {
    let desk = Desk::new();
    // The two are too near in colour to be told apart by their group, so only their pixels can keep them alternating.
    let paint = |column: u32, row: u32| [if (column + row).is_multiple_of(2) { 110 } else { 70 }, 40, 90];
    discs(|_| [230, 220, 170], paint).save(desk.path("p.png")).unwrap();
    assert_eq!(desk.facts("p.png --structure photograph")["groups"].as_array().unwrap().len(), 1);
    let [seen, blind] = ["", "--visibility 0.001"].map(|flag| {
        let marks = desk.grow(&format!("fill -s p.png --structure photograph --size 700 {flag}"));
        let shapes = desk.json("grown.json")["layers"][0]["shapes"].take();
        let is_light = |source: usize| shapes[source]["marks"][0]["colour"].as_str().unwrap() > "#5a";
        let pairs = marks.iter().flat_map(|a| marks.iter().map(move |b| (a, b)));
        let beside = pairs.filter(|(a, b)| (1.0..26.0).contains(&a.position.distance(b.position)));
        mean(beside.map(|(a, b)| f64::from(is_light(a.source) == is_light(b.source))))
    });
    assert!(seen < 0.8 * blind, "{seen} of neighbours are alike with the matching, {blind} without");
}

#[test]
fn gaps_grown_pixel_by_pixel_carry_on_the_weave_and_hold_no_mark() {
    let desk = Desk::new();
    discs(|at| [200, if at.y as u32 % 4 < 2 { 190 } else { 165 }, 120], |_, _| [20; 3])
        .save(desk.path("p.png"))
        .unwrap();
    let [grown, plain] = ["pixels", "colour"].map(|gaps| {
        desk.run(&format!("fill -s p.png --structure photograph --size 200 --density 0.4 --gaps {gaps} -o a.png"));
        desk.picture("a.png")
    });
    assert_eq!(patches(&grown).len(), patches(&plain).len());
    let change = |right: u32, down: u32| {
        let pairs =
            (0..190 * 190).map(|k| [(0, 0), (right, down)].map(|(x, y)| grown.get_pixel(k % 190 + x, k / 190 + y)[1]));
        mean(pairs.filter(|pair| pair[0].min(pair[1]) > 150).map(|[a, b]| f64::from(a.abs_diff(b))))
    };
    assert!(change(0, 2) > 3.0 * change(2, 0) && change(0, 2) > 12.0, "{} {}", change(0, 2), change(2, 0));
}

#[test]
fn operators_change_each_texel_on_a_model_and_are_stored_with_it() {
    let desk = Desk::new();
    photograph(&desk);
    let (job, key) =
        ("mesh knot -s p.png --count 300 --light none --size 400", "--key at=0,0,0:radius=99:operators=erode,erode");
    desk.run(&format!("{job} -o plain.png"));
    desk.run(&format!("{job} {key} -o swollen.png -o a.json"));
    desk.run(&format!("{job} {key} --arrangement a.json -o again.png"));
    let [plain, swollen, again] = ["plain.png", "swollen.png", "again.png"]
        .map(|name| mean(desk.picture(name).pixels().map(|pixel| f64::from(pixel[1] < 128))));
    assert!(
        (1.5..2.2).contains(&(swollen / plain)) && (again / swollen - 1.0).abs() < 0.01,
        "{plain} {swollen} {again}"
    );
    desk.refuse(&format!("mesh knot -s stipple {key} -o a.png"), 2, &["--key", "photograph"]);
}

#[test]
fn texels_are_shaded_with_the_model_so_their_rims_do_not_show() {
    let desk = Desk::new();
    discs(|_| [200, 180, 120], |_, _| [20; 3]).save(desk.path("p.png")).unwrap();
    for renderer in ["cpu", "gpu"] {
        let job =
            format!("mesh vase -s p.png --structure photograph --count 200 --shaded --size 300 --renderer {renderer}");
        desk.run(&format!("{job} -o spotted.png"));
        desk.run(&format!("{job} --weight 0.05 -o bare.png"));
        let [spotted, bare] = ["spotted.png", "bare.png"].map(|name| desk.picture(name));
        let changes = spotted.pixels().zip(bare.pixels()).map(|(a, b)| i32::from(a[0]) - i32::from(b[0]));
        let lighter = changes.clone().filter(|&change| change > 8).count();
        let darker = changes.filter(|&change| change < -50).count();
        assert!(darker > 2000 && 50 * lighter < darker, "{renderer}: {lighter} lighter, {darker} darker");
    }
}
