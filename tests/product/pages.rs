//! A phone's photograph of a drawing needs no cropping.

use glam::{DVec2, DVec3};
use image::{Rgb, RgbImage};

use crate::desk::{Desk, dice, svg};

const PAPER: DVec3 = DVec3::new(0.9, 0.87, 0.8);

/// The ink at `point` of a page of 640 x 480: twelve strokes, 14 apart, that run at `degrees` round `middle`.
fn hatching(point: DVec2, middle: DVec2, degrees: f64) -> f64 {
    let [along, across] = DVec2::from_angle(degrees.to_radians()).rotate(point - middle).to_array();
    let number = (across / 14.0).floor();
    let aside = across - 14.0 * (number + 0.5) + 0.6 * (along / 30.0 + 2.0 * number).sin();
    let is_drawn = (-6.0..6.0).contains(&number) && (along + 6.0 * (3.0 * number).sin()).abs() < 80.0;
    f64::from(is_drawn) * (2.0 - aside.abs()).clamp(0.0, 1.0)
}

fn sketch(point: DVec2) -> DVec3 {
    PAPER * (1.0 - 0.85 * hatching(point, DVec2::new(330.0, 240.0), 60.0))
}

fn put_photograph(desk: &Desk, colour: impl Fn(DVec2) -> DVec3) {
    let mut roll = dice(2);
    let pixel = |x: u32, y: u32| {
        let colour = colour(DVec2::new(x.into(), y.into())) * (1.0 - 0.1 * f64::from(x) / 640.0) + 0.02 * roll();
        Rgb((colour * 255.0).to_array().map(|channel| channel as u8))
    };
    RgbImage::from_fn(640, 480, pixel).save(desk.path("photo.png")).unwrap();
}

/// Asserts that the photograph is read as twelve strokes at about `degrees`, in a fine pen.
fn assert_hatching(desk: &Desk, flags: &str, degrees: f64, case: &str) {
    let facts = desk.facts(&format!("photo.png {flags}"));
    let said = facts["description"].to_string();
    let numbers: Vec<f64> = said.split([' ', '"']).filter_map(|word| word.parse().ok()).collect();
    assert_eq!(facts["structure"], "strokes", "{case}: {said}");
    let [count, angle, length, gap, pen] = numbers[..] else { panic!("{case}: {said}") };
    assert!(count == 12.0 && (angle - degrees).abs() <= 3.0 && pen < 0.3 * gap, "{case}: {said}");
    assert!((length / gap / (160.0 / 14.0) - 1.0).abs() < 0.12, "{case}: {said}");
}

#[test]
fn a_page_on_a_desk_is_found_and_squared_up() {
    let desk = Desk::new();
    put_photograph(&desk, |pixel| {
        // The camera is 520 pixels from its picture, and the page is tipped 25 degrees away from it and turned by 12.
        let (ray, tip) = (pixel - DVec2::new(320.0, 240.0), DVec2::from_angle(25_f64.to_radians()));
        let down = 780.0 * ray.y / (520.0 * tip.x + ray.y * tip.y);
        let on_desk = DVec2::new(ray.x * (780.0 - down * tip.y) / 520.0, down);
        let point = DVec2::from_angle(12_f64.to_radians()).rotate(on_desk) + DVec2::new(320.0, 240.0);
        let wood = DVec3::new(0.55, 0.36, 0.2) * (1.0 + 0.15 * (pixel.y + 3.0 * (pixel.x / 40.0).sin()).sin());
        if point.clamp(DVec2::new(30.0, 20.0), DVec2::new(610.0, 460.0)) == point { sketch(point) } else { wood }
    });
    assert_hatching(&desk, "", 60.0, "desk");
}

#[test]
fn a_binding_a_thumb_a_shadow_and_ruled_lines_are_no_part_of_the_drawing() {
    type Photograph = fn(DVec2) -> DVec3;
    let cases: [(&str, Photograph); 6] = [
        ("gutter", |at| sketch(at) * (1.0 - 0.8 / (1.0 + ((at.x - 50.0) / 5.0).powi(2)))),
        ("spiral", |at| if at.x < 50.0 && (at.y + 0.3 * at.x) % 24.0 < 7.0 { DVec3::splat(0.1) } else { sketch(at) }),
        ("thumb", |at| {
            let is_thumb = ((at - DVec2::new(620.0, 400.0)) / DVec2::new(110.0, 40.0)).length() < 1.0;
            if is_thumb { DVec3::new(0.7, 0.45, 0.35) } else { sketch(at) }
        }),
        ("shadow", |at| sketch(at) * (1.0 - 0.4 * ((at.x + at.y - 560.0) / 12.0).clamp(0.0, 1.0))),
        ("blue lines", |at| sketch(at) * if at.y % 22.0 < 2.0 { DVec3::new(0.5, 0.7, 0.92) } else { DVec3::ONE }),
        ("pale ink", |at| 1.0 - sketch(at)),
    ];
    let desk = Desk::new();
    for (case, photograph) in cases {
        put_photograph(&desk, photograph);
        assert_hatching(&desk, "", 60.0, case);
    }
    desk.run("fill -s photo.png --size 200 -o a.png");
    let pale = desk.picture("a.png").pixels().filter(|pixel| pixel[1] > 128).count();
    assert!((4000..14_000).contains(&pale), "{pale}");
}

#[test]
fn crop_chooses_one_patch_of_several_and_is_kept_in_a_scene() {
    let desk = Desk::new();
    put_photograph(&desk, |at| {
        let inks = [(170.0, 60.0), (470.0, 120.0)].map(|(x, degrees)| hatching(at, DVec2::new(x, 240.0), degrees));
        PAPER * (1.0 - 0.85 * inks[0].max(inks[1]))
    });
    assert_hatching(&desk, "--crop 20,80,300,320", 60.0, "left");
    assert_hatching(&desk, "--crop 320,80,900,320", 120.0, "right");
    desk.run("fill -s photo.png --crop 20,80,300,320 --size 150 --save-scene s.toml -o a.json");
    assert!(desk.text("s.toml").starts_with("version = 3"));
    desk.run("run s.toml -o b.json");
    assert_eq!(desk.text("a.json"), desk.text("b.json"));
    desk.refuse("inspect photo.png --crop 700,0,10,10", 1, &["photo.png", "640 x 480", "--crop"]);
    desk.refuse("inspect photo.png --crop 0,0,0,10", 2, &["--crop"]);

    let dots: String =
        (0..40).map(|k| format!(r#"<circle cx="{}" cy="{}" r="2"/>"#, 10 + k % 8 * 20, 10 + k / 8 * 20)).collect();
    desk.put("dots.svg", svg(160.0, 100.0, &dots));
    assert_eq!(desk.facts("dots.svg --crop 40,0,60,100")["marks"], 15);
}
