//! How strokes lie beside one another, found by cutting across them.

use glam::Vec2;

use crate::geom::{polygon, stats};

/// Cuts across the whole family.
const CUTS: usize = 96;

/// What the cuts found, with x along the strokes.
pub struct Neighbours {
    /// For each stroke, its usual gap to the one before it and to the one after, where it has one.
    pub gaps: Vec<[Option<f32>; 2]>,
    /// Every gap between two strokes, on every cut.
    pub all_gaps: Vec<f32>,
    /// How many pairs of neighbours cross.
    pub crossings: usize,
}

impl Neighbours {
    pub fn of(lines: &[&[Vec2]]) -> Self {
        let (low, high) = polygon::bounds(lines.iter().copied().flatten().copied());
        let step = (high.x - low.x) / CUTS as f32;
        let mut cuts = vec![Vec::<(f32, usize)>::new(); CUTS];
        for (number, line) in lines.iter().enumerate() {
            for pair in line.windows(2) {
                let [first, last] =
                    [pair[0].x, pair[1].x].map(|x| ((x - low.x) / step - 0.5).ceil().clamp(0.0, CUTS as f32) as usize);
                for (cut, found) in cuts.iter_mut().enumerate().take(first.max(last)).skip(first.min(last)) {
                    let share = (low.x + (cut as f32 + 0.5) * step - pair[0].x) / (pair[1].x - pair[0].x);
                    if found.last().is_none_or(|met| met.1 != number) {
                        found.push((pair[0].lerp(pair[1], share).y, number));
                    }
                }
            }
        }
        let (mut sides, mut all_gaps, mut pairs) =
            (vec![[Vec::new(), Vec::new()]; lines.len()], Vec::new(), Vec::new());
        for cut in &mut cuts {
            cut.sort_by(|a, b| a.0.total_cmp(&b.0));
            for pair in cut.windows(2) {
                let gap = pair[1].0 - pair[0].0;
                sides[pair[0].1][1].push(gap);
                sides[pair[1].1][0].push(gap);
                all_gaps.push(gap);
                pairs.push((pair[0].1, pair[1].1));
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        let crossings = pairs.iter().filter(|&&(a, b)| a < b && pairs.binary_search(&(b, a)).is_ok()).count();
        Self {
            gaps: sides.into_iter().map(|sides| sides.map(|gaps| stats::quantile(gaps, 0.5))).collect(),
            all_gaps,
            crossings,
        }
    }

    /// The standard deviation of the gaps as a share of their median, taken from their quartiles.
    pub fn unevenness(&self) -> f32 {
        /// The quartiles of a normal distribution are this many deviations apart.
        const QUARTILES_APART: f32 = 1.35;
        let [low, median, high] =
            [0.25, 0.5, 0.75].map(|share| stats::quantile(self.all_gaps.iter().copied(), share).unwrap_or(0.0));
        (high - low) / QUARTILES_APART / median.max(f32::MIN_POSITIVE)
    }

    /// The mean gap, leaving out those between separate patches.
    pub fn mean_gap(&self) -> Option<f32> {
        /// Times the upper quartile: a wider gap is not within a patch.
        const APART: f32 = 3.0;
        let widest = APART * stats::quantile(self.all_gaps.iter().copied(), 0.75)?;
        Some(stats::mean(self.all_gaps.iter().copied().filter(|&gap| gap <= widest))).filter(|&gap| gap > 0.0)
    }
}
