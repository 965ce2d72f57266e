//! The same programs against other builds of the library, and under checkers.
//! They need valgrind and gfortran.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::toolchain::{Link, TARGET, Toolchain, in_project, output, text};
use crate::{header, programs};

/// Builds the library, and gives the folder that cargo says it is in.
pub fn build_library(cargo: &mut Command) -> PathBuf {
    let messages = text(cargo.current_dir(in_project("")).args(["--lib", "--message-format=json"]));
    let archive = messages.split('"').find(|word| word.ends_with("/libhungarian.a")).unwrap();
    Path::new(archive).parent().unwrap().to_owned()
}

/// The libraries as they are installed.
pub static RELEASE: LazyLock<Toolchain> = LazyLock::new(|| {
    let built = build_library(Command::new(env!("CARGO")).args(["build", "--release"]));
    let linked = built.join("linked");
    output(Command::new(in_project("packaging/link.sh")).args([&built, &linked]));
    Toolchain::new("release", TARGET, linked.join("lib"), &[])
});

/// All but the one whose memory cap leaves a checker no room.
fn checkable() -> impl Iterator<Item = &'static str> {
    programs::ALL.iter().copied().filter(|&name| name != "absurd_sizes")
}

#[test]
#[ignore = "slow"]
fn release_build_passes_the_same_programs() {
    for name in programs::ALL {
        output(&mut RELEASE.command(&[], name, Link::Shared, 1));
    }
    output(&mut RELEASE.command(&[], "reload", Link::Neither, 1));
    header::check_exports(&RELEASE);
}

#[test]
#[ignore = "slow"]
fn release_build_links_beside_a_neighbour() {
    programs::link_beside_neighbour(&RELEASE, "off");
    programs::link_beside_neighbour(&RELEASE, "fat");
}

#[test]
#[ignore = "slow"]
fn many_cells() {
    output(&mut RELEASE.command(&[], "many_cells", Link::Shared, 1));
}

#[test]
#[ignore = "needs gfortran"]
fn fortran_traps() {
    let program = RELEASE.build("traps", || {
        let mut gfortran = Command::new("gfortran");
        gfortran.args(["-std=f2008", "-Wall", "-Werror", "-ffpe-trap=invalid,zero,overflow"]);
        RELEASE.link(gfortran.arg(in_project("tests/c/traps.f90")), Link::Shared);
        gfortran
    });
    output(&mut Command::new(program));
}

#[test]
#[ignore = "slow"]
fn sanitizers() {
    // The library is instrumented too. Stable Rust has the sanitizer, but not the flag for it.
    // This build also has the plain Rust kernels, which x86 and ARM otherwise leave out.
    let mut cargo = Command::new(env!("CARGO"));
    cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTFLAGS", "-Zsanitizer=address --cfg hungarian_plain");
    cargo.env("CARGO_INCREMENTAL", "0");
    cargo.args(["rustc", "--crate-type=staticlib", "--target", TARGET, "--target-dir"]);
    let libraries = build_library(cargo.arg(Path::new(env!("CARGO_TARGET_TMPDIR")).join("asan")));
    let flags = &["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
    let sanitized = Toolchain::new("sanitized", TARGET, libraries, flags);
    for name in checkable() {
        output(&mut sanitized.command(&[], name, Link::Static, 3));
    }
}

#[test]
#[ignore = "needs valgrind"]
fn valgrind() {
    let runner = [
        "valgrind",
        "--quiet",
        "--error-exitcode=99",
        "--leak-check=full",
        "--errors-for-leak-kinds=definite,indirect",
        "--fair-sched=yes",
        // Leaves the tests' own malloc in place. It checks the real one behind that.
        "--soname-synonyms=somalloc=nouserintercepts",
    ];
    // It emulates neither traps nor flush to zero.
    for name in checkable().filter(|&name| name != "float_modes") {
        output(&mut RELEASE.command(&runner, name, Link::Shared, 12));
    }
}
