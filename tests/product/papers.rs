//! Each published method gives the kind of result that its paper shows.

use crate::desk::{Desk, mean, svg};

#[test]
fn classic_lays_a_whole_chessboard_and_keeps_the_density_of_a_scatter() {
    let desk = Desk::new();
    desk.put("board.svg", include_str!("../../docs/examples/chessboard.svg"));
    let squares = desk.grow("fill -s board.svg --size 400 --method classic");
    assert!((400..=441).contains(&squares.len()), "{}", squares.len());
    for square in &squares {
        let cell = (square.position - squares[0].position) / 20.0;
        let is_even = cell.round().element_sum().rem_euclid(2.0) == 0.0;
        assert!(cell.abs_diff_eq(cell.round(), 0.01) && is_even == (square.group == squares[0].group));
    }
    for (sample, least) in [("board.svg", 0.75), ("stipple", 0.9), ("leaves", 0.85)] {
        let share = desk.grow(&format!("mesh vase -s {sample} --method classic --count 1000 --light none")).len()
            as f64
            / 1000.0;
        assert!((least..1.15).contains(&share), "{sample}: {share}");
    }
}

#[test]
fn a_smooth_swell_along_a_path_needs_several_rings() {
    let desk = Desk::new();
    desk.put("swell.svg", include_str!("../../docs/examples/swell.svg"));
    desk.put("path.svg", svg(2500.0, 60.0, r#"<path d="M0 30H2500" stroke="black"/>"#));
    let [one, five] = [1, 5].map(|rings| {
        // The sample swells and shrinks once in 14 strokes, so it turns at every seventh.
        let phase = |element: &crate::desk::Element| (element.source % 14).min(14 - element.source % 14);
        let phases: Vec<usize> =
            desk.grow(&format!("along path.svg -s swell.svg --rings {rings}")).iter().map(phase).collect();
        mean(phases.windows(3).map(|three| f64::from(three[0] == three[2] && (2..6).contains(&three[1]))))
    });
    assert!(one > 0.04 && five < 0.01, "turns in mid-swell: {one} with one ring, {five} with five");
}
