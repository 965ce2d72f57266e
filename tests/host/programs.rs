//! The programs in tests/c. Each opens with what it shows.

use std::process::Command;

use crate::toolchain::{FRESH, Link, SYSTEM_LIBRARIES, Toolchain, in_project, output};

/// The two libraries hold the same code, so the second gets this share of the generated cases.
const SHARED_ONE_IN: u32 = 8;

macro_rules! programs {
    ($($name:ident),*) => {
        pub const ALL: &[&str] = &[$(stringify!($name)),*];

        $(#[test]
        fn $name() {
            output(&mut FRESH.command(&[], stringify!($name), Link::Static, 1));
            output(&mut FRESH.command(&[], stringify!($name), Link::Shared, SHARED_ONE_IN));
        })*
    };
}

programs!(
    absurd_sizes,
    allocation_failure,
    answers,
    arguments,
    cancellation,
    diagnostics,
    edges,
    float_modes,
    no_allocation,
    pairs,
    row_pointers,
    settings,
    struct_sizes,
    thread_cancel,
    threads
);

#[test]
fn reload() {
    output(&mut FRESH.command(&[], "reload", Link::Neither, 1));
}

/// Links beside another Rust library, built with this kind of LTO, in both orders.
pub fn link_beside_neighbour(toolchain: &Toolchain, lto: &str) {
    let neighbour = toolchain.build(&format!("libneighbour-{lto}.a"), || {
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.args(["--edition=2024", "--crate-type=staticlib", "-Dwarnings"]);
        rustc.arg(format!("-Clto={lto}")).arg(in_project("tests/c/neighbour.rs"));
        rustc
    });
    let ours = toolchain.library("a");
    for (order, archives) in [[&ours, &neighbour], [&neighbour, &ours]].iter().enumerate() {
        let program = toolchain.build(&format!("neighbour-{lto}-{order}"), || {
            let mut linker = toolchain.linker("neighbour");
            linker.args(archives).args(SYSTEM_LIBRARIES);
            linker
        });
        output(&mut Command::new(program));
    }
}

/// Cargo's own archive can share a runtime only with a like one. `slow` tries the installed archive.
#[test]
fn neighbour() {
    link_beside_neighbour(&FRESH, "off");
}
