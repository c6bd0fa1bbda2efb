//! Numbers as short decimal text, quickly.

use crate::geom::maths::Real;

/// Writes numbers rounded to a fixed count of decimals, without trailing zeros.
#[derive(Clone, Copy)]
pub struct Decimals {
    count: usize,
    scale: f64,
}

const PAIRS: &[u8; 200] = b"0001020304050607080910111213141516171819\
    2021222324252627282930313233343536373839\
    4041424344454647484950515253545556575859\
    6061626364656667686970717273747576777879\
    8081828384858687888990919293949596979899";

impl Decimals {
    /// Enough decimals that rounding moves a number by no more than `error`.
    pub fn within(error: f64) -> Self {
        let count = (-(2.0 * error).logarithm_10()).ceil().clamp(0.0, 300.0) as usize;
        Self { count, scale: 10_f64.powi(count as i32) }
    }

    /// `value` in units of the last decimal.
    #[inline]
    pub fn round(self, value: f64) -> i64 {
        (value * self.scale + 0.5_f64.copysign(value)) as i64
    }

    #[inline]
    pub fn push(self, out: &mut Vec<u8>, value: f64) {
        if self.count > 18 || (value * self.scale).abs() > 1e18 {
            out.extend_from_slice(zmij::Buffer::new().format(value).as_bytes());
        } else {
            self.push_rounded(out, self.round(value));
        }
    }

    /// Writes a number that is already in units of the last decimal.
    #[inline]
    pub fn push_rounded(self, out: &mut Vec<u8>, units: i64) {
        const END: usize = 24;
        let (mut text, mut start, mut rest) = ([b'0'; END + 24], END, units.unsigned_abs());
        while rest > 0 {
            start -= 2;
            text[start..start + 2].copy_from_slice(&PAIRS[(rest % 100) as usize * 2..][..2]);
            rest /= 100;
        }
        let point = END - self.count.min(18);
        start = (start + usize::from(text[start] == b'0')).min(point - 1);
        let end = text[point..END].iter().rposition(|&digit| digit != b'0').map_or(point, |last| point + last + 1);
        if units < 0 {
            out.push(b'-');
        }
        // Copies of a fixed size, cut back afterwards, are much quicker than copies of a varying one.
        let mut append = |from: usize, to: usize, lead: &[u8]| {
            out.extend_from_slice(lead);
            out.extend_from_slice(&text[from..][..24]);
            out.truncate(out.len() - 24 + to - from);
        };
        append(start, point, b"");
        if end > point {
            append(point, end, b".");
        }
    }

    pub fn text(self, value: impl Into<f64>) -> String {
        let mut out = Vec::new();
        self.push(&mut out, value.into());
        String::from_utf8_lossy(&out).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_right() {
        let three = Decimals::within(0.0005);
        let written = [0.0, -0.0004, 0.05, -1.5, 10.0, 123.4567, 100.0001, 1e20].map(|value| three.text(value));
        assert_eq!(written, ["0", "0", "0.05", "-1.5", "10", "123.457", "100", "1e+20"]);
        assert_eq!(Decimals::within(5.0).text(1234.6), "1235");
    }
}
