//! Which vector instructions the kernels use.

use fearless_simd::Level;

/// A family of vector instructions. All give the same answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VectorLevel {
    /// Plain Rust, for any CPU.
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

impl VectorLevel {
    /// The levels that this CPU has, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Portable, Self::Sse2, Self::Sse42, Self::Avx2, Self::Avx512, Self::Neon]
            .into_iter()
            .filter(|level| level.kernels().is_some())
    }

    pub(crate) fn kernels(self) -> Option<Kernels> {
        let level = match self {
            Self::Portable => Some(Level::fallback()),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse2 => Level::new().as_sse2().map(Level::Sse2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse42 => Level::new().as_sse4_2().map(Level::Sse4_2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => Level::new().as_avx2().map(Level::Avx2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512 => Level::new().as_avx512().map(Level::Avx512),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => Level::new().as_neon().map(Level::Neon),
            _ => None,
        };
        level.map(Kernels)
    }
}

/// Proof that the CPU has a level. The kernels are its methods.
#[derive(Clone, Copy)]
pub(crate) struct Kernels(Level);

impl Default for Kernels {
    fn default() -> Self {
        Self(Level::new())
    }
}

impl Kernels {
    #[inline(always)]
    pub fn token(self) -> Level {
        self.0
    }

    pub fn level(self) -> VectorLevel {
        match self.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse2(_) => VectorLevel::Sse2,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse4_2(_) => VectorLevel::Sse42,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(_) => VectorLevel::Avx2,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(_) => VectorLevel::Avx512,
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => VectorLevel::Neon,
            _ => VectorLevel::Portable,
        }
    }
}
