//! The number types, and what a stored number means.

use std::fmt::Debug;

/// A type that totals and duals are given in: `f64` or `i64`.
#[expect(
    private_bounds,
    reason = "it seals the trait, and hides the methods from users' generic code"
)]
pub trait Cost: Element<Cost = Self> + Number + Default + PartialOrd + Debug {}

/// A type that costs are stored in: `f64` and `f32` are solved as `f64`, `i64` and `i32` as `i64`.
#[expect(
    private_bounds,
    reason = "it seals the trait, and hides the methods from users' generic code"
)]
pub trait Element: Stored<Wide = <Self as Element>::Cost> + Copy + Send + Sync + 'static {
    /// The type of the totals and duals.
    type Cost: Cost;
}

/// Which stored values forbid a pair.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rules {
    pub maximize: bool,
    pub nan_forbids: bool,
}

/// What a stored value means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Entry<T> {
    Allowed(T),
    Forbidden,
    Invalid,
}

/// A run of costs in either width.
#[derive(Clone, Copy)]
pub(crate) enum Values<'a, T: Number> {
    Full(&'a [T]),
    Narrow(&'a [T::Narrow]),
}

impl<T: Number> Values<'_, T> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Full(values) => values.len(),
            Self::Narrow(values) => values.len(),
        }
    }
}

/// A run of costs under its type's own name.
pub(crate) enum Typed<'a> {
    F64(&'a [f64]),
    F32(&'a [f32]),
    I64(&'a [i64]),
    I32(&'a [i32]),
}

/// The crate's side of [`Element`].
pub(crate) trait Stored: Copy + PartialEq + Send + Sync + 'static {
    type Wide: Number;
    fn forbidden(rules: Rules) -> Self;
    fn widened(self) -> Self::Wide;
    fn meaning(self, rules: Rules) -> Entry<Self::Wide>;
    fn tagged(values: &[Self]) -> Values<'_, Self::Wide>;
    fn typed(values: &[Self]) -> Typed<'_>;
    /// The nearest f64 times `scale`, whose sign is the sense. Forbidden is +inf, and invalid is
    /// NaN or -inf.
    fn decoded(self, scale: f64, rules: Rules) -> f64;
}

/// The crate's side of [`Cost`].
pub(crate) trait Number: Copy + Send + Sync + 'static {
    type Narrow: Stored<Wide = Self>;
    const INTEGRAL: bool;
    fn to_f64(self) -> f64;
    fn from_f64(value: f64) -> Self;
    /// A finite value as (mantissa, exponent): mantissa x 2^exponent, exactly.
    fn to_parts(self) -> (i64, i32);
    /// The nearest value to mantissa x 2^exponent. `Err` holds the saturated value.
    fn from_parts(mantissa: i128, exponent: i32) -> Result<Self, Self>;
    /// An integer that is ordered as the values are.
    fn rank(self) -> i64;
    /// The value of that rank, or NaN if none has it.
    fn from_rank(rank: i64) -> Self;
}

macro_rules! element {
    ($type:ty, $wide:ty, $tag:ident, $name:ident, $($methods:item)*) => {
        impl Element for $type {
            type Cost = $wide;
        }

        impl Stored for $type {
            type Wide = $wide;

            #[inline(always)]
            fn widened(self) -> $wide {
                self.into()
            }

            fn tagged(values: &[Self]) -> Values<'_, $wide> {
                Values::$tag(values)
            }

            fn typed(values: &[Self]) -> Typed<'_> {
                Typed::$name(values)
            }

            $($methods)*
        }
    };
}

macro_rules! float_element {
    ($type:ty, $tag:ident, $name:ident) => {
        element! { $type, f64, $tag, $name,
            #[inline(always)]
            fn forbidden(rules: Rules) -> Self {
                if rules.maximize { Self::NEG_INFINITY } else { Self::INFINITY }
            }

            #[inline(always)]
            fn meaning(self, rules: Rules) -> Entry<f64> {
                if self.is_finite() {
                    Entry::Allowed(f64::from(self))
                } else if self.is_nan() && rules.nan_forbids || self == Self::forbidden(rules) {
                    Entry::Forbidden
                } else {
                    Entry::Invalid
                }
            }

            #[inline(always)]
            fn decoded(self, scale: f64, rules: Rules) -> f64 {
                if self.is_nan() & rules.nan_forbids { f64::INFINITY } else { f64::from(self) * scale }
            }
        }
    };
}

macro_rules! integer_element {
    ($type:ty, $tag:ident, $name:ident) => {
        element! { $type, i64, $tag, $name,
            #[inline(always)]
            fn forbidden(rules: Rules) -> Self {
                if rules.maximize { Self::MIN } else { Self::MAX }
            }

            #[inline(always)]
            fn meaning(self, rules: Rules) -> Entry<i64> {
                if self == Self::forbidden(rules) { Entry::Forbidden } else { Entry::Allowed(i64::from(self)) }
            }

            #[inline(always)]
            fn decoded(self, scale: f64, rules: Rules) -> f64 {
                if self == Self::forbidden(rules) { f64::INFINITY } else { self as f64 * scale }
            }
        }
    };
}

float_element!(f64, Full, F64);
float_element!(f32, Narrow, F32);
integer_element!(i64, Full, I64);
integer_element!(i32, Narrow, I32);

impl Cost for f64 {}
impl Cost for i64 {}

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const EXPONENT_BIAS: i32 = f64::MAX_EXP - 1;

/// `value` x 2^`exponent`, in steps, since the power itself may not be an f64.
pub(crate) fn times_power_of_two(mut value: f64, mut exponent: i32) -> f64 {
    while exponent != 0 {
        let step = exponent.clamp(1 - EXPONENT_BIAS, EXPONENT_BIAS);
        value *= f64::from_bits(((step + EXPONENT_BIAS) as u64) << FRACTION_BITS);
        exponent -= step;
    }
    value
}

impl Number for f64 {
    type Narrow = f32;
    const INTEGRAL: bool = false;

    fn to_f64(self) -> f64 {
        self
    }

    fn from_f64(value: f64) -> Self {
        // Adding zero turns -0 into 0.
        value + 0.0
    }

    fn to_parts(self) -> (i64, i32) {
        let bits = self.abs().to_bits();
        let biased = (bits >> FRACTION_BITS) as i32;
        let implicit_one = i64::from(biased != 0) << FRACTION_BITS;
        let mantissa = (bits & ((1 << FRACTION_BITS) - 1)) as i64 | implicit_one;
        let exponent = biased.max(1) - EXPONENT_BIAS - FRACTION_BITS as i32;
        (if self < 0.0 { -mantissa } else { mantissa }, exponent)
    }

    fn from_parts(mantissa: i128, exponent: i32) -> Result<Self, Self> {
        let value = times_power_of_two(mantissa as f64, exponent);
        if value.is_finite() { Ok(value) } else { Err(value) }
    }

    fn rank(self) -> i64 {
        let magnitude = self.abs().to_bits() as i64;
        if self < 0.0 { -magnitude } else { magnitude }
    }

    fn from_rank(rank: i64) -> Self {
        Self::from_bits(rank.saturating_abs() as u64).copysign(rank as f64)
    }
}

impl Number for i64 {
    type Narrow = i32;
    const INTEGRAL: bool = true;

    fn to_f64(self) -> f64 {
        self as f64
    }

    fn from_f64(value: f64) -> Self {
        value as i64
    }

    fn to_parts(self) -> (i64, i32) {
        (self, 0)
    }

    fn from_parts(mantissa: i128, exponent: i32) -> Result<Self, Self> {
        debug_assert!(exponent == 0, "integers are never rescaled");
        Self::try_from(mantissa).map_err(|_| if mantissa < 0 { Self::MIN } else { Self::MAX })
    }

    fn rank(self) -> i64 {
        self
    }

    fn from_rank(rank: i64) -> Self {
        rank
    }
}
