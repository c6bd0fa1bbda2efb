//! Which of a volume's numbers are black and white.

use crate::scalar::Kind;

/// The values of black and of white.
#[derive(Clone, Copy)]
pub struct Levels([f64; 2]);

impl Levels {
    /// For `values` that were stored in `size` bytes of this `kind`.
    ///
    /// Bytes, and floats from 0 to 1, are colours. Larger integers often have only some of their bits in use. Anything else
    /// is a measurement, whose own range is spread from black to white.
    pub fn of(values: impl Iterator<Item = f64>, kind: Kind, size: usize) -> Self {
        /// How far rounding may take a float outside 0 to 1.
        const SLACK: f64 = 0.05;
        /// Values that reach within this many bits of the top use them all, and are only dark.
        const DARK: u32 = 1;
        let finite = values.filter(|value| value.is_finite());
        let [low, high] = finite.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)]);
        Self(match kind {
            Kind::Unsigned if size == 1 => [0.0, 256.0],
            Kind::Float if low > -SLACK && high < 1.0 + SLACK => [0.0, 1.0],
            Kind::Unsigned | Kind::Signed if low >= 0.0 => {
                let (used, all) = (u64::BITS - (high as u64).leading_zeros(), 8 * size as u32);
                let bits = if kind == Kind::Unsigned && used + DARK >= all { all } else { used };
                [0.0, (1_u128 << bits) as f64]
            }
            _ => [low, high],
        })
    }

    pub fn byte(self, value: f64) -> u8 {
        let [black, white] = self.0;
        ((value - black) / (white - black) * 256.0) as u8
    }
}
