//! The portable programs on other CPUs and systems, under qemu-user and Wine. They need a C
//! cross compiler for each.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use crate::slow::{RELEASE, build_library};
use crate::toolchain::{Link, Toolchain, output, text};

const EMULATE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/emulate");

/// The programs that need nothing of the system but threads and guard pages.
const PORTABLE: [&str; 5] = ["arguments", "edges", "float_modes", "settings", "struct_sizes"];

/// The variable may name a cargo that is set up for the target, where rustup's is not.
fn cargo_named_by(variable: &str) -> Command {
    Command::new(std::env::var_os(variable).unwrap_or(OsString::from(env!("CARGO"))))
}

/// Builds where tests/install/platforms.sh does, so that each target is compiled once.
fn cross_toolchain(target: &'static str, flags: &'static [&'static str]) -> Toolchain {
    let mut cargo = cargo_named_by("CARGO_CROSS");
    cargo.args(["build", "--release", "--target", target, "--target-dir"]);
    cargo.arg(Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("cross"));
    Toolchain::new(target, target, build_library(&mut cargo), flags)
}

/// Gives the vector level that ran there.
fn check_same_assignments(emulated: &Toolchain, runner: &[&str]) -> i32 {
    let native = text(&mut RELEASE.command(&[], "answers", Link::Static, 1));
    let foreign = text(&mut emulated.command(runner, "answers", Link::Static, 1));
    assert!(native.lines().count() > 500);
    assert_eq!(native.lines().count(), foreign.lines().count());
    native.lines().zip(foreign.lines()).skip(1).for_each(|(here, there)| assert_eq!(here, there));
    foreign.lines().next().unwrap().strip_prefix("vector level ").unwrap().parse().unwrap()
}

fn run_portable_programs(emulated: &Toolchain, runner: &[&str]) {
    for name in PORTABLE {
        output(&mut emulated.command(runner, name, Link::Static, 12));
    }
}

#[test]
#[ignore = "needs qemu-user"]
#[cfg(target_arch = "x86_64")]
fn nehalem() {
    const SSE42: i32 = 3;
    // QEMU 7 reads 16 bytes for `cvtdq2pd`, whose operand has 8.
    let runner = ["qemu-x86_64", "-cpu", "Nehalem", "-E", "HUNGARIAN_TEST_SLACK=1"];
    assert_eq!(check_same_assignments(&RELEASE, &runner), SSE42);
}

#[test]
#[ignore = "needs qemu-user and a cross toolchain"]
fn arm64() {
    const TARGET: &str = "aarch64-unknown-linux-gnu";
    const NEON: i32 = 6;
    let arguments = ["rustc", "--release", "--crate-type=staticlib", "--target", TARGET];
    let libraries = build_library(cargo_named_by("CARGO_AARCH64").args(arguments));
    let (arm64, runner) = (Toolchain::new(TARGET, TARGET, libraries, &[]), [EMULATE, TARGET]);
    assert_eq!(check_same_assignments(&arm64, &runner), NEON);
    arm64.program("abi", Link::Neither);
    run_portable_programs(&arm64, &runner);
}

#[test]
#[ignore = "needs qemu-user and a cross toolchain"]
fn i686() {
    const TARGET: &str = "i686-unknown-linux-gnu";
    // The x87 unit would round the test costs differently.
    let (i686, runner) = (cross_toolchain(TARGET, &["-msse2", "-mfpmath=sse"]), [EMULATE, TARGET]);
    check_same_assignments(&i686, &runner);
    run_portable_programs(&i686, &runner);
    output(&mut i686.command(&runner, "narrow_sizes", Link::Static, 1));
}

#[test]
#[ignore = "needs Wine and MinGW"]
fn windows() {
    const TARGET: &str = "x86_64-pc-windows-gnu";
    let (windows, runner) = (cross_toolchain(TARGET, &["-static"]), [EMULATE, TARGET]);
    check_same_assignments(&windows, &runner);
    windows.program("abi", Link::Neither);
    run_portable_programs(&windows, &runner);
}
