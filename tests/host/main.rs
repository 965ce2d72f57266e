//! The C interface, driven by the programs in tests/c and examples as a host would drive it.
//! `make test-slow` runs the tests that are ignored here.
//!
//! The programs replace parts of the GNU C library and count on ELF and on 64-bit addresses.
#![cfg(all(
    feature = "capi",
    target_os = "linux",
    target_env = "gnu",
    target_pointer_width = "64"
))]

mod agreement;
mod examples;
mod header;
mod platforms;
mod programs;
mod slow;
mod toolchain;
