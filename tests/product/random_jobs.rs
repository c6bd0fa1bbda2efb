//! Many small jobs at random, in every format, each read back by a reader that is not engrain's.

use image::RgbaImage;
use image::imageops::{FilterType, resize};

use crate::desk::{CUBE, Desk, dice, ink, succeed, svg, tone};
use crate::surfaces::{ball, swept};

const SAMPLES: [&str; 12] = [
    "stipple",
    "hatch",
    "leaves",
    "confetti",
    "ruled",
    "crackle",
    "brush",
    "scribble",
    "feathers",
    "honeycomb",
    "pencil --structure quilt",
    "squares.svg",
];

fn pick<'a>(roll: &mut impl FnMut() -> f64, choices: &[&'a str]) -> &'a str {
    choices[(roll() * choices.len() as f64) as usize]
}

/// Fails unless two pictures have the same ink, place by place.
fn assert_alike(ours: &RgbaImage, theirs: &RgbaImage, job: &str) {
    let [a, b] = [ours, theirs].map(|picture| resize(picture, 8, 8, FilterType::Triangle));
    let worst = a.enumerate_pixels().map(|(x, y, _)| (ink(&a, x, y) - ink(&b, x, y)).abs()).fold(0.0, f64::max);
    let (ours, theirs) = (tone(ours), tone(theirs));
    assert!(ours > 0.002 && (ours - theirs).abs() < 0.01 + 0.2 * ours, "{job}: {ours} and {theirs}");
    // In vectors an even line has one width, though it is foreshortened more on some faces than on others.
    assert!(worst < 0.05 + ours, "{job}: {ours}, and at worst {worst}");
}

/// Squares that overlap, under the even-odd rule.
fn squares(roll: &mut impl FnMut() -> f64) -> String {
    let square = |k: u32| {
        format!(
            "<path d='M{:.1} {:.1}h9v9h-9z'/>",
            f64::from(k % 5 * 8) + 4.0 * roll(),
            f64::from(k / 5 * 8) + 4.0 * roll()
        )
    };
    svg(46.0, 46.0, &format!("<g fill-rule='evenodd'>{}</g>", (0..25).map(square).collect::<String>()))
}

#[test]
fn every_file_of_every_job_opens_and_the_pictures_agree() {
    let (desk, mut roll, mut written) = (Desk::new(), dice(33), Vec::new());
    desk.put("cube.obj", CUBE).put("ball.obj", swept(16, ball)).put("squares.svg", squares(&mut roll));
    for number in 0..24 {
        let (sample, [width, height]) =
            (SAMPLES[number % SAMPLES.len()], [0; 2].map(|_| 200 + (200.0 * roll()) as u32));
        let mut formats = vec!["png", "svg", "pdf", "json"];
        let job = if number < 12 {
            format!(
                "fill {}",
                pick(&mut roll, &["", "--seamless", "--angle 30", "--weight 2", "--colour navy", "--paper #fed"])
            )
        } else {
            formats.extend(["obj", "glb", "stl", "3mf", "ply"]);
            let model = pick(&mut roll, &["cube.obj", "ball.obj"]);
            let flags =
                pick(&mut roll, &["--outline", "--projection orthographic", "--light none", "--model-colour #fed"]);
            format!("mesh {model} {flags} --count 150 --azimuth {:.0} --renderer cpu", 360.0 * roll())
        };
        let outputs: String = formats.iter().map(|format| format!(" -o {number}.{format}")).collect();
        let job = format!("{job} -s {sample} --size {width}x{height} --seed {number}{outputs}");
        desk.run(&job);
        // Drawn larger, since poppler widens a thin line to a pixel.
        succeed(&mut desk.program("pdftoppm", &format!("-r 384 -png -singlefile {number}.pdf page")));
        let picture = desk.picture(&format!("{number}.png"));
        assert_alike(&picture, &desk.rasterised(&format!("{number}.svg")), &job);
        assert_alike(&picture, &desk.picture("page.png"), &job);
        let others = formats.into_iter().filter(|format| !["svg", "pdf"].contains(format));
        written.extend(others.map(|format| format!("{number}.{format}")));
    }
    let found = desk.read_back(&written.join(" "));
    let longest = |name: String| {
        found[&name]["size"].as_array().unwrap().iter().map(|side| side.as_f64().unwrap()).fold(0.0, f64::max)
    };
    for number in 12..24 {
        let sizes = ["obj", "glb", "stl", "3mf", "ply"].map(|format| longest(format!("{number}.{format}")));
        assert!(sizes.iter().all(|size| (size / sizes[0] - 1.0).abs() < 0.1), "{number}: {sizes:?}");
    }
}

#[test]
fn marks_that_share_a_path_in_a_vast_svg_do_not_cancel() {
    let desk = Desk::new();
    desk.put("s.svg", squares(&mut dice(1))).run("fill -s s.svg --size 2400 --zoom 0.25 -o a.svg -o a.png");
    assert!(!desk.text("a.svg").contains("<use"), "it must be large enough for paths to be shared");
    succeed(&mut desk.program("rsvg-convert", "-b white -z 0.25 a.svg -o b.png"));
    let [ours, theirs] = ["a.png", "b.png"].map(|name| tone(&desk.picture(name)));
    assert!(ours > 0.7 && (ours - theirs).abs() < 0.04, "{ours}, {theirs}");
}
