//! Sheets of several views: their layout, their light, their words, and their marks in print.

use glam::Vec2;
use image::RgbaImage;

use crate::desk::{CUBE, Desk, ink, length, mean, succeed};

/// A block whose sides are 3, 2 and 1 along x, y and z.
fn brick() -> String {
    let stretched = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        ["v", x, y, z] => format!("v {} {} {z}\n", x.replace('1', "3"), y.replace('1', "2")),
        _ => format!("{line}\n"),
    };
    CUBE.lines().map(stretched).collect()
}

/// The box round each island of ink that is more than `least` pixels each way, as left, top, right and bottom.
fn islands(picture: &RgbaImage, least: i32) -> Vec<[i32; 4]> {
    let inked = picture.enumerate_pixels().filter(|&(x, y, _)| ink(picture, x, y) > 0.1);
    let mut left: std::collections::BTreeSet<[i32; 2]> = inked.map(|(x, y, _)| [x as i32, y as i32]).collect();
    let mut found = Vec::new();
    while let Some([x, y]) = left.pop_first() {
        let (mut open, mut own) = (vec![[x, y]], [x, y, x, y]);
        while let Some([x, y]) = open.pop() {
            own = [own[0].min(x), own[1].min(y), own[2].max(x), own[3].max(y)];
            open.extend((0..9).filter_map(|step| left.take(&[x + step % 3 - 1, y + step / 3 - 1])));
        }
        found.extend(Some(own).filter(|own| own[2] - own[0] >= least && own[3] - own[1] >= least));
    }
    found
}

#[test]
fn views_line_up_at_one_scale_in_third_and_in_first_angle() {
    let desk = Desk::new();
    desk.put("brick.obj", brick());
    let job = "mesh brick.obj --style line --views front,top,right --units m --print-scale 1:40 --dpi 101.6";
    for (angle, way) in [("", 1), ("--first-angle", -1)] {
        desk.run(&format!("{job} {angle} -o a.png"));
        let views = islands(&desk.picture("a.png"), 50);
        // A metre is 100 pixels.
        let [front, top, right] = [[300, 200], [300, 100], [100, 200]].map(|[width, height]| {
            let fits = |own: &&[i32; 4]| (own[2] - own[0] - width).abs() <= 3 && (own[3] - own[1] - height).abs() <= 3;
            *views.iter().find(fits).unwrap_or_else(|| panic!("{views:?}"))
        });
        assert!((top[0] - front[0]).abs() <= 1 && (right[1] - front[1]).abs() <= 1, "{views:?}");
        assert!(way * (front[1] - top[1]) > 0 && way * (right[0] - front[0]) > 0, "{views:?}");
    }
    desk.refuse(&format!("{job} --size 60x40mm -o a.png"), 2, &["print-scale", "1:"]);
}

#[test]
fn a_pot_is_half_in_section_under_its_plan() {
    let desk = Desk::new();
    desk.run("mesh pot --style line --views half-section,top --section-fill solid --dpi 80 -o a.png");
    let picture = desk.picture("a.png");
    let mut views = islands(&picture, 150);
    let widest = views.iter().map(|own| own[2] - own[0]).max().unwrap();
    views.retain(|own| own[2] - own[0] > widest * 9 / 10);
    views.sort_by_key(|own| own[1]);
    let ([plan_left, ..], [left, top, right, bottom]) = (views[0], views[views.len() - 1]);
    assert!((plan_left - left).abs() <= 2 && top > views[0][3], "{views:?}");
    let wall = |columns: std::ops::Range<i32>| {
        columns.map(|x| ink(&picture, x as u32, (top + bottom) as u32 / 2)).sum::<f64>()
    };
    assert!(wall(left..left + 30) > 4.0 * wall(right - 30..right + 1));
}

#[test]
fn each_view_is_lit_from_its_own_upper_left() {
    let desk = Desk::new();
    desk.run("mesh pear -s stipple --outline --views front,right,back,left --dpi 120 -o a.png");
    let picture = desk.picture("a.png");
    let views = islands(&picture, 150);
    assert_eq!(views.len(), 4);
    for [left, top, right, bottom] in views {
        let (width, y) = (right - left, top + (bottom - top) * 7 / 10);
        let tone = |tenths: i32| {
            let x = left + width * tenths / 10;
            mean(
                (y - 20..y + 20)
                    .flat_map(|y| (x - 20..x + 20).map(move |x| (x, y)))
                    .map(|(x, y)| ink(&picture, x as u32, y as u32)),
            )
        };
        assert!(tone(8) > 1.5 * tone(3), "{} {}", tone(3), tone(8));
    }
}

#[test]
fn words_are_text_in_svg_and_pdf_and_strokes_in_a_plot() {
    let desk = Desk::new();
    let words = "--title <b>&(Grüße)\\ --leader 0,30,36:</text>skin --leader 19,117,0 --scale-bar --units mm";
    let job = format!("mesh pear --style line --views front,top {words}");
    desk.run(&format!("{job} --dpi 100 -o a.svg -o a.pdf"));
    let svg = desk.text("a.svg");
    let tree = usvg::roxmltree::Document::parse(&svg).unwrap();
    let texts =
        Vec::from_iter(tree.descendants().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text()));
    let pdf = succeed(&mut desk.program("pdftotext", "a.pdf -"));
    for word in ["<b>&(Grüße)\\", "</text>skin", "2", "Front", "Top"] {
        assert!(texts.contains(&word) && pdf.contains(word), "{word}: {texts:?} {pdf}");
    }
    assert!(texts.iter().any(|text| text.ends_with(" mm")));

    let pen = |job: &str| {
        desk.run(&format!("{job} --plot -o plot.svg"));
        assert!(!desk.text("plot.svg").contains("<text"));
        desk.polylines("plot.svg").iter().filter(|line| length(line) > 0.0).count()
    };
    assert!(pen(&job) > pen("mesh pear --style line --views front,top") + 25);
}

#[test]
fn in_print_dots_are_round_and_as_wide_as_the_pen_at_the_rim_too() {
    let desk = Desk::new();
    desk.run(
        "mesh pear -s stipple --light none --count 500 --size 40x40mm --dpi 508 --pen-width 0.5mm -o a.png -o a.svg",
    );
    let picture = desk.picture("a.png");
    // The pen is 10 pixels wide. Dots that touch make larger islands.
    let sizes = Vec::from_iter(
        islands(&picture, 0).iter().map(|own| Vec2::new((own[2] - own[0]) as f32, (own[3] - own[1]) as f32) + 1.0),
    );
    let round = sizes.iter().filter(|size| size.min_element() >= 10.0 && size.max_element() <= 12.0).count();
    assert!(sizes.len() > 100 && sizes.iter().all(|size| size.min_element() >= 9.0), "{sizes:?}");
    assert!(round > sizes.len() * 3 / 4, "{round} of {}", sizes.len());
}

#[test]
fn a_scene_places_its_views_and_a_plate_of_six_is_small() {
    let desk = Desk::new();
    desk.put("brick.obj", brick());
    desk.run("mesh brick.obj --style line --views front --size 200x100mm --dpi 127 --save-scene a.toml -o a.png");
    let placed =
        "show = \"front\"\nat = [50, 45]\n[[sheet.views]]\nshow = \"right\"\nat = [160, 50]\ncaption = \"End\"";
    desk.put("a.toml", desk.text("a.toml").replace("show = \"front\"", placed)).run("run a.toml");
    let middles = Vec::from_iter(
        islands(&desk.picture("a.png"), 50)
            .iter()
            .map(|own| [own[0] + own[2], own[1] + own[3]].map(|sum| (sum + 5) / 10)),
    );
    assert_eq!(middles, [[50, 45], [160, 50]]);

    desk.run("mesh pear -s stipple --outline --views front,top,right,back,left,bottom -o six.pdf");
    assert!((50_000..5_000_000).contains(&desk.bytes("six.pdf").len()));
    desk.refuse("mesh pear -s stipple --views front --frames 4 -o a.png", 2, &["frames"]);
}
