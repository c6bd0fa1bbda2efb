//! Drawings, pictures and volumes as other programs write them.

use engrain::{Colour, Drawing, Silent, Volume};
use image::{Rgba, RgbaImage};

use crate::desk::{Desk, dice, ink, mean, svg};

/// Sixty places on a page of 200, in no order and clear of each other.
fn places() -> Vec<(f64, f64)> {
    let (mut random, mut places) = (dice(3), Vec::<(f64, f64)>::new());
    while places.len() < 60 {
        let (x, y) = (12.0 + 176.0 * random(), 12.0 + 176.0 * random());
        places.extend(places.iter().all(|other| (other.0 - x).hypot(other.1 - y) > 16.0).then_some((x, y)));
    }
    places
}

fn at_each_place(mark: impl Fn(f64, f64) -> String) -> String {
    places().into_iter().map(|(x, y)| mark(x, y)).collect()
}

/// A dot at each place, in a picture of `side`, with `margin` of nothing round it.
fn dots(side: u32, margin: u32, dot: [u8; 4], ground: [u8; 4]) -> RgbaImage {
    let (places, zoom) = (places(), f64::from(side) / 200.0);
    let pixel = |x: u32, y: u32| {
        let is_near = |place: &(f64, f64)| (place.0 - f64::from(x) / zoom).hypot(place.1 - f64::from(y) / zoom) < 3.5;
        Rgba(if places.iter().any(is_near) { dot } else { ground })
    };
    let mut picture = RgbaImage::new(side + 2 * margin, side + 2 * margin);
    image::imageops::replace(&mut picture, &RgbaImage::from_fn(side, side, pixel), margin.into(), margin.into());
    picture
}

#[test]
fn modern_colours_are_worked_out_or_give_way_to_their_fallback() {
    for (attributes, wanted) in [
        ("fill='rgb(192 0 0 / 50%)'", [192, 0, 0, 128]),
        ("style='fill:#c00000;fill:color(display-p3 0.7529 0 0)'", [192, 0, 0, 255]),
        ("fill='color(srgb 0 0.2 1)'", [0, 51, 255, 255]),
        ("style='fill: light-dark(rgb(0, 9, 0), white)'", [0, 9, 0, 255]),
        ("fill='oklch(0.628 0.2577 29.23)'", [255, 0, 0, 255]),
        ("fill='var(--ink, red)'", [0, 0, 128, 255]),
        ("fill='var(--none, red)'", [255, 0, 0, 255]),
        ("fill='lime' style='fill:color-mix(in lab, red, blue)'", [0, 255, 0, 255]),
        ("class='a'", [0, 255, 255, 255]),
    ] {
        let text = svg(
            9.0,
            9.0,
            &format!("<style>:root{{--ink: navy}} .a{{fill:hwb(180 0% 0%)}}</style><circle r='3' {attributes}/>"),
        );
        assert_eq!(
            Drawing::from_bytes("a.svg", text.as_bytes(), &Silent).unwrap().shapes()[0].colour,
            Colour(wanted),
            "{attributes}"
        );
    }
}

#[test]
fn masks_pattern_cells_and_faded_groups_come_out_as_a_renderer_draws_them() {
    let square = "<rect x='20' y='20' width='40' height='40'";
    let pair = "<g opacity='.5'><circle cx='40' cy='40' r='25'/><circle cx='60' cy='60' r='25' fill='red'/></g>";
    for body in [
        format!("<mask id='m' fill='white'>{square}/></mask>{square} fill='none' stroke='black' stroke-width='12' mask='url(#m)'/>"),
        format!("<clipPath id='c'>{square}/></clipPath>{square} fill='none' stroke='black' stroke-width='12' clip-path='url(#c)'/>"),
        format!("<mask id='m'><rect width='100' height='100' fill='white'/><circle cx='40' cy='40' r='5'/></mask>{square} mask='url(#m)'/>"),
        "<pattern id='p' width='20' height='20' patternUnits='userSpaceOnUse'><rect x='15' y='5' width='15' height='10'/></pattern>
            <rect width='100' height='50' fill='url(#p)'/><circle cx='50' cy='80' r='3'/>".into(),
        pair.into(),
        format!("<rect y='45' width='100' height='10' fill='lime'/>{pair}"),
        format!("{square} stroke='black' stroke-width='12' opacity='.4'/>"),
        "<g opacity='.5' stroke='black' stroke-width='15'><path d='M9 9L90 90'/><path d='M9 90L90 9'/></g>".into(),
    ] {
        let desk = Desk::new();
        assert_eq!(desk.put("a.svg", svg(100.0, 100.0, &body)).notices("join a.svg --distance 0 -o b.svg"), "");
        let [ours, theirs] = ["b.svg", "a.svg"].map(|name| desk.rasterised(name));
        assert_eq!(ours.iter().zip(theirs.iter()).filter(|(a, b)| a.abs_diff(**b) > 50).count() / 40, 0, "{body}");
    }
}

#[test]
fn a_tracer_s_white_background_is_the_paper() {
    let desk = Desk::new();
    let blob = |x: f64, y: f64| format!("M{x} {y}m-4 0a4 3 0 1 0 8 0a4 3 0 1 0 -8 0z");
    let (ground, marks) = (
        format!("<path fill='#fff' fill-rule='evenodd' d='M0 0H200V200H0z{}'/>", at_each_place(blob)),
        at_each_place(|x, y| format!("<path d='{}'/>", blob(x, y))),
    );
    for body in [ground.clone() + &marks, marks + &ground] {
        let facts = desk.put("a.svg", svg(200.0, 200.0, &body)).facts("a.svg");
        assert!(facts["paper"] == "#ffffff" && facts["elements"] == 60, "{facts}");
    }
}

#[test]
fn white_ink_on_white_is_pointed_out_and_white_centres_stay_bare_in_a_plot() {
    let desk = Desk::new();
    desk.put(
        "a.svg",
        svg(200.0, 200.0, &at_each_place(|x, y| format!("<circle cx='{x}' cy='{y}' r='3' fill='white'/>"))),
    );
    let said = |flags: &str| desk.notices(&format!("mesh cat -s a.svg --count 50 {flags} -o a.json"));
    assert!(
        said("").contains("the ink and the paper are alike")
            && said("--paper black").is_empty()
            && said("--colour red").is_empty()
    );

    let ring =
        |x: f64, y: f64| format!("<circle cx='{x}' cy='{y}' r='6'/><circle cx='{x}' cy='{y}' r='4' fill='white'/>");
    desk.put("a.svg", svg(200.0, 200.0, &at_each_place(ring)));
    let marks = desk.grow("fill -s a.svg --size 150 --plot --margin 0 -o plot.svg");
    let plot = desk.rasterised("plot.svg");
    let inside = marks
        .iter()
        .map(|mark| mark.position.as_uvec3())
        .filter(|at| [at.x, at.y].iter().all(|side| (1..150).contains(side)));
    assert!(inside.clone().count() > 10 && inside.map(|at| ink(&plot, at.x, at.y)).all(|ink| ink < 0.1));
    assert!(plot.pixels().any(|pixel| pixel[0] < 60));
}

#[test]
fn faint_ink_clear_margins_and_any_format_under_any_name_give_the_same_marks() {
    let (desk, black, white) = (Desk::new(), [0, 0, 0, 255], [255; 4]);
    for (name, format, picture) in [
        ("pencil.png", image::ImageFormat::Png, dots(400, 0, [60, 60, 60, 70], [0; 4])),
        ("margins.png", image::ImageFormat::Png, dots(400, 100, [250, 220, 0, 255], [20, 40, 90, 255])),
        ("a.tif", image::ImageFormat::Tiff, dots(400, 0, black, white)),
        ("a.svg", image::ImageFormat::Bmp, dots(400, 0, black, white)),
        ("no-extension", image::ImageFormat::Png, dots(400, 0, black, white)),
    ] {
        picture.save_with_format(desk.path(name), format).unwrap();
        let facts = desk.facts(name);
        assert_eq!(facts["elements"], 60, "{name}");
    }
    desk.put("drawing.png", svg(200.0, 200.0, &at_each_place(|x, y| format!("<circle cx='{x}' cy='{y}' r='3'/>"))));
    assert_eq!(desk.facts("drawing.png")["elements"], 60);
}

#[test]
fn a_photograph_of_24_megapixels_gives_the_marks_of_a_small_one() {
    let (desk, mut photograph) = (Desk::new(), image::GrayImage::from_pixel(6000, 4000, image::Luma([235])));
    for (x, y) in places() {
        for (across, down) in (-70..=70).flat_map(|across| (-70..=70).map(move |down| (across, down))) {
            if across * across + down * down < 70 * 70 {
                photograph.put_pixel(
                    (30.0 * x + f64::from(across)) as u32,
                    (20.0 * y + f64::from(down)) as u32,
                    image::Luma([30]),
                );
            }
        }
    }
    photograph.save(desk.path("a.png")).unwrap();
    assert_eq!(desk.facts("a.png")["elements"], 60);
}

#[test]
fn a_tone_map_keeps_its_shape_and_is_bare_where_it_is_transparent() {
    let desk = Desk::new();
    let disc = |inside: [u8; 4], outside: [u8; 4]| {
        RgbaImage::from_fn(120, 60, |x, y| {
            Rgba(if (f64::from(x) - 59.5).hypot(f64::from(y) - 29.5) < 27.0 { inside } else { outside })
        })
    };
    for (map, flags) in
        [(disc([0, 0, 0, 255], [255; 4]), ""), (disc([255; 4], [255, 255, 255, 0]), "--paper black --colour white")]
    {
        map.save(desk.path("map.png")).unwrap();
        let marks = desk.grow(&format!("fill -s stipple --size 400 --tone-map map.png {flags}"));
        let radii = || marks.iter().map(|mark| mark.position.truncate().distance(glam::DVec2::splat(200.0)));
        assert!(marks.len() > 100 && radii().all(|radius| radius < 95.0), "{flags}");
        assert!((mean(radii()) / 60.0 - 1.0).abs() < 0.08, "{flags}");
    }
}

#[test]
fn signed_float_and_partly_used_ranges_span_black_to_white() {
    let stripes = |dark: &[u8], light: &[u8]| {
        (0..512).flat_map(|k| if k % 8 < 4 { dark } else { light }).copied().collect::<Vec<u8>>()
    };
    let nrrd = |kind: &str, encoding: &str, data: Vec<u8>| {
        [format!("NRRD0004\ntype: {kind}\nsizes: 8 8 8\nendian: big\nencoding: {encoding}\n\n").into_bytes(), data]
            .concat()
    };
    let mut vol = [&b"VOLU\x04"[..], &[0; 4091], &stripes(&0.1_f32.to_le_bytes(), &0.9_f32.to_le_bytes())].concat();
    (vol[268], vol[272], vol[276]) = (8, 1, 4);
    for (bytes, wanted) in [
        (nrrd("unsigned short", "raw", stripes(&400_u16.to_be_bytes(), &4000_u16.to_be_bytes())), [25, 250]),
        (nrrd("ushort", "raw", stripes(&[10, 0], &[100, 0])), [10, 100]),
        (nrrd("short", "raw", stripes(&(-1000_i16).to_be_bytes(), &900_i16.to_be_bytes())), [0, 255]),
        (nrrd("double", "raw", stripes(&3.0_f64.to_be_bytes(), &7.0_f64.to_be_bytes())), [0, 255]),
        (nrrd("float", "ascii", stripes(b"0.25 ", b"1\n")), [64, 255]),
        (vol, [25, 230]),
    ] {
        let volume = Volume::from_bytes("volume", &bytes).unwrap();
        assert_eq!([0, 7].map(|voxel| volume.voxels()[voxel][1]), wanted);
    }
}
