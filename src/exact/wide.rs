//! An integer that holds any sum of f64 values exactly.

use std::cmp::Ordering;
use std::ops::{Add, Neg, Sub};

use super::{Exact, Value};

/// 2098 bits span the f64s, from 2^-1074 to 2^1024. The other 78 are for sums and the sign.
const LIMBS: usize = 34;

/// Two's complement, least significant limb first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wide([u64; LIMBS]);

impl Wide {
    #[inline(always)]
    fn add_with_carry(mut self, other: impl Iterator<Item = u64>, mut carry: u128) -> Self {
        for (limb, other) in self.0.iter_mut().zip(other) {
            carry += u128::from(*limb) + u128::from(other);
            *limb = carry as u64;
            carry >>= u64::BITS;
        }
        self
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(never)]
    fn add(self, other: Self) -> Self {
        self.add_with_carry(other.0.iter().copied(), 0)
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline(never)]
    fn sub(self, other: Self) -> Self {
        self.add_with_carry(other.0.iter().map(|limb| !limb), 1)
    }
}

impl Neg for Wide {
    type Output = Self;

    #[inline(never)]
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Ord for Wide {
    #[inline(never)]
    fn cmp(&self, other: &Self) -> Ordering {
        let signed_top = |value: &Self| value.0[LIMBS - 1] as i64;
        signed_top(self)
            .cmp(&signed_top(other))
            .then_with(|| self.0.iter().rev().cmp(other.0.iter().rev()))
    }
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Value for Wide {
    const ZERO: Self = Self([0; LIMBS]);
    const INFINITY: Self = {
        let mut limbs = [u64::MAX; LIMBS];
        limbs[LIMBS - 1] >>= 1;
        Self(limbs)
    };
    const WORK: usize = LIMBS;
    type Compact = Leading;

    #[inline(never)]
    fn compact(self) -> Leading {
        let (mantissa, shift) = self.leading_bits();
        let dropped = (i128::BITS - mantissa.unsigned_abs().leading_zeros()).saturating_sub(62);
        Leading { mantissa: (mantissa >> dropped) as i64, shift: shift + dropped }
    }

    #[inline(never)]
    fn expanded(Leading { mantissa, shift }: Leading) -> Self {
        Self::shifted(mantissa, shift)
    }
}

/// The first 62 bits of a value that is far from infinite.
#[derive(Clone, Copy)]
pub(crate) struct Leading {
    mantissa: i64,
    shift: u32,
}

impl Neg for Leading {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl Exact for Wide {
    const NAME: &str = "2176-bit integers";

    #[inline(never)]
    fn shifted(mantissa: i64, shift: u32) -> Self {
        let low = (shift / u64::BITS) as usize;
        let bits = i128::from(mantissa) << (shift % u64::BITS);
        let mut limbs = [0; LIMBS];
        limbs[low] = bits as u64;
        limbs[low + 1] = (bits >> u64::BITS) as u64;
        limbs[low + 2..].fill(if mantissa < 0 { u64::MAX } else { 0 });
        Self(limbs)
    }

    #[inline(never)]
    fn leading_bits(self) -> (i128, u32) {
        let negative = self < Self::ZERO;
        let Self(limbs) = if negative { -self } else { self };
        let low = limbs.iter().rposition(|&limb| limb != 0).unwrap_or(0).saturating_sub(1);
        let pair = u128::from(limbs[low + 1]) << u64::BITS | u128::from(limbs[low]);
        let for_sign = u32::from(pair > i128::MAX as u128);
        // A last bit that stands for all those dropped keeps a near tie from looking like a tie.
        let dropped =
            u128::from(limbs[..low].iter().any(|&limb| limb != 0)) | pair & u128::from(for_sign);
        let magnitude = (pair >> for_sign | dropped) as i128;
        (if negative { -magnitude } else { magnitude }, low as u32 * u64::BITS + for_sign)
    }
}
