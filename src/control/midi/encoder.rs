//! Endless encoders, which send how far they turned and not where they are.

/// How a device spells a number of steps in seven bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// 1 is up, 127 is down.
    TwosComplement,
    /// 65 is up, 63 is down.
    Offset,
    /// 1 is up, 65 is down.
    SignBit,
    /// 65 is up, 1 is down.
    SignBitPositive,
}

/// No hand turns an encoder by more steps than this between two messages.
const LARGEST_LIKELY_STEP: i32 = 15;

impl Encoding {
    /// Each encoding with its name in a mapping file.
    pub const NAMED: [(&'static str, Self); 4] = [
        ("twos-complement", Self::TwosComplement),
        ("offset-64", Self::Offset),
        ("sign-bit", Self::SignBit),
        ("sign-bit-positive", Self::SignBitPositive),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED.iter().find(|(_, encoding)| *encoding == self).map_or("", |(name, _)| name)
    }

    /// The steps that `value` stands for; clockwise is positive.
    pub fn steps(self, value: u8) -> i32 {
        let (value, size, sign_bit) = (i32::from(value), i32::from(value & 63), value >= 64);
        match self {
            Self::TwosComplement if sign_bit => value - 128,
            Self::TwosComplement => value,
            Self::Offset => value - 64,
            Self::SignBit if sign_bit => -size,
            Self::SignBitPositive if !sign_bit => -size,
            Self::SignBit | Self::SignBitPositive => size,
        }
    }

    /// Whether all of `values` read as small turns.
    pub fn explains(self, values: &[u8]) -> bool {
        values.iter().all(|&value| (1..=LARGEST_LIKELY_STEP).contains(&self.steps(value).abs()))
    }

    /// The encoding in which `values` are small turns both ways. One way alone fits several, and
    /// the two sign-bit forms differ only in direction, so the first turn is taken as clockwise.
    pub fn recognise(values: &[u8]) -> Option<Self> {
        let first = *values.first()?;
        let both_ways = |encoding: &Self| {
            let up = values.iter().filter(|&&value| encoding.steps(value) > 0).count();
            encoding.explains(values) && up > 0 && up < values.len()
        };
        let all = Self::NAMED.into_iter().map(|(_, encoding)| encoding);
        all.filter(both_ways).min_by_key(|encoding| encoding.steps(first) < 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const UP_DOWN_BY_1_AND_3: [(Encoding, [u8; 4]); 4] = [
        (Encoding::TwosComplement, [1, 127, 3, 125]),
        (Encoding::Offset, [65, 63, 67, 61]),
        (Encoding::SignBit, [1, 65, 3, 67]),
        (Encoding::SignBitPositive, [65, 1, 67, 3]),
    ];

    #[test]
    fn each_encoding_counts_and_is_recognised() {
        for (encoding, values) in UP_DOWN_BY_1_AND_3 {
            assert_eq!(values.map(|value| encoding.steps(value)), [1, -1, 3, -3], "{encoding:?}");
            assert_eq!(Encoding::recognise(&values), Some(encoding));
        }
    }

    #[test]
    fn one_direction_or_a_fader_is_no_encoder() {
        assert_eq!(Encoding::recognise(&[1, 1, 1, 2]), None);
        assert_eq!(Encoding::recognise(&[62, 63, 64, 65]), None);
        assert_eq!(Encoding::recognise(&[30, 31, 33]), None);
    }
}
