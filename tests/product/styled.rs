//! Drawings and pictures as browsers, CAD programs and scanners mean them.

use engrain::{Colour, Drawing, Picture, Shape, Silent};
use glam::Vec2;

use crate::desk::{Desk, succeed, svg};

fn shapes(body: &str) -> Vec<Shape> {
    Drawing::from_bytes("a.svg", svg(100.0, 100.0, body).as_bytes(), &Silent).unwrap().shapes()
}

fn colours(body: &str) -> String {
    shapes(body).iter().map(|shape| shape.colour.to_string()).collect::<Vec<_>>().join(" ")
}

fn bounds(shape: &Shape) -> [f32; 4] {
    let points = || shape.lines.iter().flatten().copied().map(Vec2::from);
    let (low, high) = (points().fold(Vec2::MAX, Vec2::min), points().fold(Vec2::MIN, Vec2::max));
    [low.x, low.y, high.x, high.y].map(f32::round)
}

#[test]
fn variables_and_rules_cascade_as_in_a_browser() {
    for (body, wanted) in [
        (
            "<style>circle{fill:var(--c)}</style><circle r='9' style='--c:red'/><g style='--c:lime'><circle r='9'/></g>",
            "#ff0000 #00ff00",
        ),
        ("<style>:root{--f:none}</style><path d='M1 1Q9 50 90 1' style='fill:var(--f);stroke:red'/>", "#ff0000"),
        (
            "<defs><circle id='a' r='9' fill='var(--c,blue)'/></defs><use href='#a' style='--c:red'/><use href='#a'/>",
            "#ff0000 #0000ff",
        ),
        ("<g fill='blue'><circle r='9' fill='red' style='--a:var(--b);--b:var(--a);fill:var(--a)'/></g>", "#0000ff"),
        (
            "<style>@import 'a';@media print{circle{fill:red}}@media screen{circle:nth-child(odd){fill:blue}}</style><circle r='9'/><circle r='9'/>",
            "#000000 #0000ff",
        ),
        (
            "<style>/* a */circle{fill:red!important}#a{fill:blue}</style><circle id='a' r='9' style='fill:lime'/>",
            "#ff0000",
        ),
        (
            "<circle r='9' fill='rebeccapurple'/><circle r='9' fill='hsl(120 100 25)'/><circle r='9' fill='RGB(0,0,255)'/>",
            "#663399 #008000 #0000ff",
        ),
        ("<circle r='9' style='margin:calc(1px + (2% * 3));grid-area:1 / 2;fill:red'/>", "#ff0000"),
    ] {
        assert_eq!(colours(body), wanted, "{body}");
    }
    assert_eq!(
        ["rebeccapurple", "hsl(120deg 100% 25%)"].map(|text| text.parse()),
        [Ok(Colour([102, 51, 153, 255])), Ok(Colour([0, 128, 0, 255]))]
    );
}

#[test]
fn widths_and_transforms_in_css_are_followed() {
    for (attributes, wanted) in [
        ("style='--w:8px;stroke-width:var(--w)'", 8.0),
        ("style='--w:2px;stroke-width:calc((var(--w) + 1px)*2)'", 6.0),
        ("transform='scale(9)' stroke-width='2' vector-effect='non-scaling-stroke'", 2.0),
        ("transform='scale(9)' stroke-width='2' shape-rendering='crispEdges'", 18.0),
    ] {
        assert_eq!(
            shapes(&format!("<path d='M1 1L9 9' stroke='red' {attributes}/>"))[0].width,
            Some(wanted),
            "{attributes}"
        );
    }
    for (style, wanted) in [
        ("transform:translate(30px,40px)", [40.0, 50.0, 70.0, 60.0]),
        ("transform:translateX(50%) rotate(.25turn)", [30.0, 10.0, 40.0, 40.0]),
        ("transform-box:fill-box;transform-origin:center;rotate:90deg", [20.0, 0.0, 30.0, 30.0]),
        ("scale:2;width:10px", [20.0, 20.0, 40.0, 40.0]),
        ("transform:rotate(20)", [10.0, 10.0, 40.0, 20.0]),
    ] {
        assert_eq!(
            bounds(&shapes(&format!("<rect x='10' y='10' width='30' height='10' style='{style}'/>"))[0]),
            wanted,
            "{style}"
        );
    }
}

#[test]
fn a_background_is_the_paper_and_what_is_not_followed_is_named() {
    let desk = Desk::new();
    desk.put("a.svg", "<svg width='90' height='40' viewBox='0 0 9 9' style='background:#000'><circle cx='4' cy='4' r='2' fill='#fff'/></svg>");
    assert_eq!(desk.facts("a.svg")["paper"], "#000000");
    let odd = "<style>a~b{fill:red}</style><circle r='9' style='mix-blend-mode:multiply;clip-path:circle(4px)'/>";
    let said = desk.put("a.svg", svg(20.0, 20.0, odd)).notices("inspect a.svg");
    assert!(["mix-blend-mode", "a~b", "clip-path"].iter().all(|word| said.contains(word)), "{said}");
    let chain: String = (0..600).map(|k| format!("<use id='u{}' href='#u{k}'/>", k + 1)).collect();
    desk.put("a.svg", svg(20.0, 20.0, &format!("<circle id='u0' r='9'/>{chain}")));
    desk.refuse("inspect a.svg", 1, &["a.svg", "`use`", "limit of 256"]);
}

#[test]
fn lines_that_meet_end_to_end_enclose_a_region() {
    let desk = Desk::new();
    // Two rooms with a wall between them, a hole in the first, and a line that leads nowhere.
    let segments =
        "M10 10H190 M10 90V10 M190 90H10 M190 10.05V90 M100 10V90 M40 30H70 M70 30V70 M40 70H70 M40 30V70 M190 50H199";
    let paths: String =
        segments.split(" M").map(|data| format!("<path d='M{}'/>", data.trim_start_matches('M'))).collect();
    desk.put("r.svg", svg(200.0, 100.0, &format!("<g fill='none' stroke='black'>{paths}</g>")));
    let marks = desk.grow("fill -s stipple --scale 0.4 --region r.svg");
    let count = |x: [f64; 2], y: [f64; 2]| {
        marks
            .iter()
            .filter(|mark| (x[0]..x[1]).contains(&mark.position.x) && (y[0]..y[1]).contains(&mark.position.y))
            .count()
    };
    assert_eq!((count([10.0, 190.0], [10.0, 90.0]), count([40.0, 70.0], [30.0, 70.0])), (marks.len(), 0));
    assert!(
        count([10.0, 100.0], [10.0, 90.0]) > 100
            && count([100.0, 190.0], [10.0, 90.0]) > 100
            && count([99.5, 100.5], [10.0, 90.0]) > 0
    );
}

#[test]
fn tiffs_with_a_palette_with_alpha_and_from_a_fax_are_read() {
    let desk = Desk::new();
    let script = "
from PIL import Image
import numpy as np
y, x = np.mgrid[:70, :93]
rgb = Image.fromarray(np.dstack([x * 2, y * 3, (x // 7 + y // 5) % 2 * 255]).astype('uint8'))
fax = rgb.getchannel('B').convert('1')
cases = [(rgb.quantize(200), 'raw', {}), (rgb.quantize(9), 'tiff_lzw', {}), (Image.merge('LA', rgb.split()[:2]), 'tiff_adobe_deflate', {}),
    (fax, 'group4', {}), (fax, 'group4', {266: 2, 278: 16}), (fax, 'group3', {262: 0}), (fax, 'group3', {292: 1}), (fax, 'tiff_ccitt', {})]
for number, (picture, compression, tags) in enumerate(cases):
    picture.save(f'{number}.tif', compression=compression, tiffinfo=tags)
    Image.open(f'{number}.tif').convert('RGBA').save(f'{number}.png')
";
    succeed(desk.program("python3", "-c").arg(script));
    for number in 0..8 {
        let [tiff, png] =
            ["tif", "png"].map(|kind| Picture::from_bytes("a", &desk.bytes(&format!("{number}.{kind}"))).unwrap());
        assert!(tiff.pixels() == png.pixels(), "{number}");
    }
    let whole = desk.bytes("0.tif");
    desk.put("cut.tif", &whole[..whole.len() / 2]).refuse(
        "fill -s stipple --tone-map cut.tif -o a.png",
        1,
        &["cut.tif", "TIFF"],
    );
}
