//! Every choice that depends on what kind of pattern is being grown, made from its measured properties.
//!
//! The methods read these values and never ask what the pattern is. The numbers were found by trial on stipple,
//! map tiles and motifs; each says what it trades against what.

mod defaults;
mod marks;
pub mod quilts;

pub use self::defaults::{
    closed_weights, deepest_density, default_patch, default_visibility, density_for_cover, legible_scale,
    may_wrap_margins, net_cell, patch_of, pen_scale, weights_among,
};
pub use self::marks::{Seeding, Tuning, inks_to_mix, wants_swatch};
