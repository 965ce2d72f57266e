//! The header, and the binary interface that it describes.

use std::collections::BTreeSet;
use std::process::Command;

use crate::toolchain::{FRESH, Link, Toolchain, in_project, output, read, text};

#[test]
fn is_not_stale() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/hungarian.h"));
    assert!(read(in_project("include/hungarian.h")) == generated, "run `make header`");
}

#[test]
fn serves_every_standard_without_warnings() {
    for (language, standard) in [("c", "c89"), ("c", "c99"), ("c", "c11"), ("c++", "c++11")] {
        let program = FRESH.build(&format!("header-{standard}"), || {
            let mut compiler = FRESH.compiler(language == "c++");
            compiler.arg(format!("-std={standard}")).args(["-x", language]);
            compiler.arg(in_project("tests/c/header.c")).args(["-x", "none"]);
            FRESH.link(&mut compiler, Link::Shared);
            compiler
        });
        output(&mut Command::new(program));
    }
}

#[test]
fn keeps_its_layouts_constants_and_signatures() {
    FRESH.program("abi", Link::Neither);
}

/// The first argument of each use of a macro in abi.c.
fn pinned(by: &str) -> Vec<String> {
    let pins = read(in_project("tests/c/abi.c"));
    let uses = pins.lines().filter_map(|line| line.trim_start().strip_prefix(by)?.split_once(','));
    uses.map(|(name, _)| name.to_owned()).collect()
}

#[test]
fn every_constant_is_pinned() {
    let header = read(in_project("include/hungarian.h"));
    let defined: BTreeSet<_> = header
        .lines()
        .filter_map(|line| line.strip_prefix("#define HUNGARIAN_")?.split_once(' '))
        .map(|(name, _)| name.to_owned())
        .filter(|name| !name.starts_with("VERSION") && !name.ends_with("_INIT"))
        .collect();
    assert_eq!(defined, pinned("CONSTANT(").into_iter().collect());
}

pub fn check_exports(toolchain: &Toolchain) {
    let twins = |name: &String| {
        ["f64", "i64"].map(|suffix| format!("hungarian_{}", name.replace("##suffix", suffix)))
    };
    let expected: BTreeSet<_> = pinned("FUNCTION(").iter().flat_map(twins).collect();
    let symbols =
        text(Command::new("nm").args(["-DP", "--defined-only"]).arg(toolchain.library("so")));
    let exported = symbols.lines().filter_map(|line| Some(line.split_once(' ')?.0.to_owned()));
    assert_eq!(exported.collect::<BTreeSet<_>>(), expected);
}

#[test]
fn exactly_the_pinned_functions_are_exported() {
    check_exports(&FRESH);
}
