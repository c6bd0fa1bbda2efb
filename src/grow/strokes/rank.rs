//! The order in which lines, and families of them, come in as the tone darkens.

/// A family is drawn to this share of its fullest before the next begins. Then all close up together.
const BEFORE_THE_NEXT: f32 = 0.76;

/// Reversing the bits of a line's number (van der Corput's sequence) leaves every share of the lines evenly spread.
pub fn rank(ordinal: i64) -> f32 {
    /// No rank is lower than this, so that highlights are bare of even the first line.
    const LOWEST: f32 = 0.02;
    (f32::from((ordinal as u16).reverse_bits()) + 0.5) / 65_536.0 * (1.0 - LOWEST) + LOWEST
}

/// The share of the lines that must be exceeded for this one to be among them. At a half, just every other is.
pub fn share_needed(ordinal: i64) -> f32 {
    /// With less than this share, a lone line would cross a highlight.
    const LEAST: f32 = 1.0 / 64.0;
    (f32::from((ordinal as u16).reverse_bits()) / 65_536.0).max(LEAST)
}

/// One family's place among those that cross.
#[derive(Clone, Copy)]
pub struct Turn {
    pub place: usize,
    pub of: usize,
}

impl Turn {
    /// The share of this family that is drawn when `share` of all the lines are.
    pub fn own_share(self, share: f32) -> f32 {
        if share > BEFORE_THE_NEXT {
            return share;
        }
        (self.of as f32 * share - BEFORE_THE_NEXT * self.place as f32).clamp(0.0, BEFORE_THE_NEXT)
    }

    /// The rank among all the lines of one that has `rank` in this family.
    pub fn overall_rank(self, rank: f32) -> f32 {
        if rank > BEFORE_THE_NEXT { rank } else { (rank + BEFORE_THE_NEXT * self.place as f32) / self.of as f32 }
    }
}
