//! Every C example compiles without warnings and runs to success.

use std::process::Command;

use crate::toolchain::{FRESH, Link, files, text};

/// Lines that some of them must print, worked out apart from the library.
const EXPECTED: [(&str, &str); 7] = [
    ("demo", "total: 5 h"),
    ("depots", "<title>43 pairs move 1.00, total 104.60</title>"),
    ("tracker", "frame 3: 0->0 1:lost 2->1"),
    ("tracker", "frame 4: 0->2 2->1 new:3"),
    ("salesman", "brute force agrees"),
    ("reviewers", "D takes one: 0A 0B 1A 1B 2C 2D 3B 3C 4A 4C, expertise 59"),
    ("reviewers", "D withdraws: at most 9 reviews, too few for paper 2"),
];

#[test]
fn run() {
    let mut lines_found = 0;
    for source in files("examples", "c") {
        let name = source.file_stem().unwrap().to_str().unwrap();
        let program = FRESH.build(&format!("example-{name}"), || {
            let mut compiler = FRESH.compiler(false);
            compiler.arg("-std=c99").arg(&source);
            FRESH.link(&mut compiler, Link::Shared);
            compiler
        });
        let printed = text(&mut Command::new(program));
        assert!(!printed.is_empty(), "{name} printed nothing");
        for (_, line) in EXPECTED.iter().filter(|expected| expected.0 == name) {
            assert!(printed.lines().any(|printed| printed == *line), "{name} printed:\n{printed}");
            lines_found += 1;
        }
    }
    assert_eq!(lines_found, EXPECTED.len());
}
