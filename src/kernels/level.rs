//! Which vector instructions the kernels use.

use fearless_simd::Level;

/// A family of vector instructions. All give the same answers, and those under AVX2 share their code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VectorLevel {
    /// Any CPU that the library was built for.
    Portable,
    /// Any x86-64 CPU.
    Sse2,
    /// x86-64-v2: Nehalem and later.
    Sse42,
    /// x86-64-v3: Haswell, Zen and later.
    Avx2,
    /// Ice Lake, Zen 4 and later.
    Avx512,
    /// Any ARM64 CPU.
    Neon,
}

const LEVELS: [VectorLevel; 6] = {
    use VectorLevel::*;
    [Portable, Sse2, Sse42, Avx2, Avx512, Neon]
};

impl VectorLevel {
    /// The levels that this CPU has, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        LEVELS.into_iter().filter(|level| level.kernels().is_some())
    }

    pub(crate) fn kernels(self) -> Option<Kernels> {
        self.kernels_of(Level::new())
    }

    #[inline(always)]
    fn kernels_of(self, cpu: Level) -> Option<Kernels> {
        let tier = match self {
            Self::Portable => Some(Tier::baseline()),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse2 => cpu.as_sse2().map(|_| Tier::baseline()),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse42 => cpu.as_sse4_2().map(|_| Tier::baseline()),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => cpu.as_avx2().map(Tier::Avx2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512 => cpu.as_avx512().map(Tier::Avx512),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => cpu.as_neon().map(|_| Tier::baseline()),
            _ => {
                let _ = cpu;
                None
            }
        };
        Some(Kernels { tier: tier?, level: self })
    }
}

/// The instructions that every CPU of the target has. `--cfg hungarian_plain` makes them plain Rust,
/// so that the code for other targets can be tested on these.
mod baseline {
    macro_rules! baselines {
        ($($condition:meta => $token:ident, $find:ident;)*) => {
            $(
                #[cfg($condition)]
                pub(crate) type Token = fearless_simd::$token;

                #[cfg($condition)]
                pub(super) fn token() -> Token {
                    fearless_simd::Level::baseline().$find().expect("the target has it")
                }
            )*

            #[cfg(not(any($($condition),*)))]
            pub(crate) type Token = fearless_simd::Fallback;

            #[cfg(not(any($($condition),*)))]
            pub(super) fn token() -> Token {
                Token::new()
            }
        };
    }

    baselines! {
        all(target_feature = "sse2", not(hungarian_plain)) => Sse2, as_sse2;
        all(target_arch = "aarch64", target_feature = "neon", not(hungarian_plain)) => Neon, as_neon;
    }
}

/// A compiled copy of the kernels. Each is large, so the levels below AVX2 share one.
#[derive(Clone, Copy)]
pub(crate) enum Tier {
    Baseline(baseline::Token),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(fearless_simd::Avx2),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx512(fearless_simd::Avx512),
}

impl Tier {
    /// Where the baseline is only for old CPUs, it is compiled for f64 alone, to save space.
    pub const BASELINE_READS_ANY_TYPE: bool =
        !cfg!(any(target_arch = "x86", target_arch = "x86_64"));

    fn baseline() -> Self {
        Self::Baseline(baseline::token())
    }
}

/// Proof that the CPU has a level. The kernels are its methods.
#[derive(Clone, Copy)]
pub(crate) struct Kernels {
    tier: Tier,
    level: VectorLevel,
}

impl Default for Kernels {
    #[inline(always)]
    fn default() -> Self {
        let cpu = Level::new();
        let best = LEVELS.iter().rev().find_map(|level| level.kernels_of(cpu));
        best.unwrap_or(Self { tier: Tier::baseline(), level: VectorLevel::Portable })
    }
}

impl Kernels {
    #[inline(always)]
    pub fn tier(self) -> Tier {
        self.tier
    }

    pub fn level(self) -> VectorLevel {
        self.level
    }

    /// If not, a row must be decoded to f64 before any other kernel reads it.
    #[inline(always)]
    pub fn reads_any_type(self) -> bool {
        Tier::BASELINE_READS_ANY_TYPE || !matches!(self.tier, Tier::Baseline(_))
    }
}

/// Runs `$body` compiled for the tier of `$kernels`, with `$simd` as its token. Whatever it calls
/// with the token must be `#[inline(always)]`.
///
/// With `reading C`, it is left out of the tiers that do not read costs of the type `C`.
macro_rules! vectorized {
    ($kernels:expr, $simd:ident => $body:expr) => {
        $crate::kernels::vectorized!($kernels, reading &[f64], $simd => $body)
    };
    ($kernels:expr, reading $costs:ty, $simd:ident => $body:expr) => {
        match $kernels.tier() {
            $crate::kernels::Tier::Baseline($simd) => {
                if const { $crate::kernels::Tier::BASELINE_READS_ANY_TYPE || <$costs as $crate::kernels::Costs>::IS_PLAIN } {
                    $crate::kernels::outlined(#[inline(always)] || $body)
                } else {
                    unreachable!("these kernels are given decoded rows")
                }
            }
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::kernels::Tier::Avx2($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::kernels::Tier::Avx512($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
        }
    };
}
pub(crate) use vectorized;

/// Keeps the baseline's code out of its caller, whose frame the other tiers would pay for.
#[inline(never)]
pub(crate) fn outlined<R>(body: impl FnOnce() -> R) -> R {
    body()
}
