//! The floating-point mode. Rust code assumes the default one: no traps, rounding to nearest, and
//! subnormals kept. Fortran and fast-math hosts run in others.

use crate::runtime::without_thread_cancellation;

/// The mode and the sticky exception flags.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FloatMode(registers::State);

impl FloatMode {
    /// Runs `work` in the default mode, tells it the host's, and restores that, flags included.
    /// `work` must not unwind.
    pub(super) fn with_default<R>(work: impl FnOnce(Self) -> R) -> R {
        let host = Self(registers::read());
        registers::write(host.0, registers::with_default_controls(host.0));
        let result = apart(|| work(host));
        registers::write(registers::read(), host.0);
        result
    }

    /// Runs one of the host's callbacks in this mode, and lets it finish even if the thread is cancelled.
    pub(super) fn during<R>(self, callback: impl FnOnce() -> R) -> R {
        let ours = registers::read();
        registers::write(ours, self.0);
        let result = without_thread_cancellation(|| apart(callback));
        registers::write(registers::read(), ours);
        result
    }
}

/// Keeps the compiler from moving float operations across a change of mode.
#[inline(never)]
fn apart<R>(mut work: impl FnOnce() -> R) -> R {
    // By reference, since a copy would have to wait for the stores that made it.
    std::hint::black_box(&mut work);
    std::hint::black_box(work())
}

#[cfg(any(target_arch = "x86_64", all(target_arch = "x86", target_feature = "sse")))]
mod sse {
    use std::arch::asm;

    /// MXCSR.
    pub(super) type State = u32;

    pub(super) fn with_default_controls(state: State) -> State {
        const FLAGS: State = 0x3f;
        const ALL_MASKED_TO_NEAREST: State = 0x1f80;
        state & FLAGS | ALL_MASKED_TO_NEAREST
    }

    pub(super) fn read() -> State {
        let mut state = 0;
        // SAFETY: it writes `state` and nothing else.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut state, options(nostack, preserves_flags)) };
        state
    }

    pub(super) fn write(present: State, wanted: State) {
        if wanted != present {
            // SAFETY: the value came from the register, and no Rust float code runs in a host's mode.
            unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const wanted, options(nostack)) };
        }
    }
}

/// The x87 unit is not used.
#[cfg(target_arch = "x86_64")]
use sse as registers;

/// Here the x87 unit converts 64-bit integers, so its mode counts too.
#[cfg(all(target_arch = "x86", target_feature = "sse"))]
mod registers {
    use std::arch::asm;

    use super::sse;

    /// MXCSR, the x87 control word, and the x87 exception flags.
    pub(super) type State = (sse::State, u16, u16);

    pub(super) fn with_default_controls((sse, _, flags): State) -> State {
        const ALL_MASKED_TO_NEAREST_IN_64_BITS: u16 = 0x37f;
        (sse::with_default_controls(sse), ALL_MASKED_TO_NEAREST_IN_64_BITS, flags)
    }

    pub(super) fn read() -> State {
        const FLAGS: u16 = 0x3f;
        let mut control = 0_u16;
        let status: u16;
        // SAFETY: it writes the two variables and nothing else.
        unsafe {
            asm!("fnstcw [{}]", "fnstsw ax", in(reg) &raw mut control, out("ax") status, options(nostack))
        };
        (sse::read(), control, status & FLAGS)
    }

    pub(super) fn write(present: State, wanted: State) {
        sse::write(present.0, wanted.0);
        if (wanted.1, wanted.2) != (present.1, present.2) {
            // The flags can be set only along with the whole environment.
            let mut environment = [0_u32; 7];
            // SAFETY: the values came from the registers, and no Rust float code runs in a host's
            // mode. The top of the register stack, in the status word's high byte, is kept.
            unsafe {
                asm!("fnstenv [{}]", in(reg) &raw mut environment, options(nostack));
                environment[0] = wanted.1.into();
                environment[1] = environment[1] & 0x7f00 | u32::from(wanted.2);
                asm!("fldenv [{}]", in(reg) &raw const environment, options(nostack));
            }
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod registers {
    use std::arch::asm;

    /// FPCR and FPSR.
    pub(super) type State = (u64, u64);

    pub(super) fn with_default_controls((_, flags): State) -> State {
        (0, flags)
    }

    pub(super) fn read() -> State {
        let (controls, flags);
        // SAFETY: it only reads the two registers.
        unsafe {
            asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) controls, out(reg) flags, options(nostack))
        };
        (controls, flags)
    }

    pub(super) fn write(present: State, wanted: State) {
        if wanted != present {
            // SAFETY: the values came from the registers, and no Rust float code runs in a host's mode.
            unsafe {
                asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) wanted.0, in(reg) wanted.1, options(nostack))
            };
        }
    }
}

/// Elsewhere the host must call in the default mode.
#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "x86", target_feature = "sse"),
    target_arch = "aarch64"
)))]
mod registers {
    pub(super) type State = u8;

    pub(super) fn with_default_controls(state: State) -> State {
        state
    }

    pub(super) fn read() -> State {
        0
    }

    pub(super) fn write(_: State, _: State) {}
}
