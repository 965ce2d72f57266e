//! Fuzzes the C interface. `make fuzz` runs it.
//!
//! The bytes choose a call, a shape, a layout, flags and hints. They spell out a small matrix, or
//! seed a large structured one. Each status is predicted and each answer judged without the library.
//! With `SHOW_CASE=1` in the environment it prints each case, which is of use with a saved input.
#![no_main]

mod abi;
mod case;
mod judge;
mod meaning;
mod oracle;
mod outputs;
mod source;

use std::ptr::null_mut;

use case::{Call, Case};
use oracle::Span;
use outputs::Outputs;
use source::{Kind, Source};

/// Either nothing of use, or the right answer with some changes.
fn give_hints(case: &mut Case, source: &mut Source<'_>, outputs: &mut Outputs) {
    if !source.one_in(4) {
        case.flags ^= abi::WARM_START;
        outputs.call(case, null_mut());
        case.flags ^= abi::WARM_START;
    }
    let [rows, cols] = case.shape;
    for _ in 0..if rows.min(cols) == 0 { 0 } else { source.below(16) } {
        let col = match source.one_in(8) {
            true => source.number(Kind { integer: true, ..case.kind.wide() }) as i64,
            false => source.below(cols + 2) as i64 - 1,
        };
        outputs.links[0][source.below(rows)] = col;
        outputs.duals[1][source.below(cols)] = match source.one_in(2) {
            true => source.number(case.kind.wide()),
            false => outputs.duals[1][source.below(cols)],
        };
    }
}

fn exercise(bytes: &[u8]) {
    let mut source = Source::new(bytes);
    let vector_level = 1 + source.below(6) as i32;
    let mut case = Case::new(&mut source);
    let mut before = Outputs::unwritten(&case);
    if case.has(abi::WARM_START) {
        give_hints(&mut case, &mut source, &mut before);
    }
    let show = std::env::var_os("SHOW_CASE").is_some();
    if show {
        eprintln!("{case:?}\nbefore: {before:?}");
    }
    let mut outputs = before.clone();
    let (status, fault) = outputs.call(&case, null_mut());
    if show {
        eprintln!("status {status}: {outputs:?}");
    }
    assert!(
        status == abi::OK || status == abi::OVERFLOW || outputs == before,
        "outputs were written"
    );

    let statement = match meaning::statement(&case) {
        Ok(statement) => statement,
        Err(refusal) => {
            assert!(refusal.statuses.contains(&status), "status {status}, but {refusal:?}");
            let has_place = status == abi::INVALID_COST && !matches!(case.call, Call::KBest(_));
            return assert!(
                !has_place || refusal.places.contains(&fault),
                "{fault:?} is not at fault"
            );
        }
    };
    let span = Span::of(&statement);
    if span.high - span.low + 2 * Span::SUMS < i128::BITS as i32 - 1 {
        judge::judge::<i128>(&case, &statement, span, &outputs, status);
    } else {
        judge::judge::<num_bigint::BigInt>(&case, &statement, span, &outputs, status);
    }
    if status == abi::OK && case.wants_duals && !matches!(case.call, Call::KBest(_)) {
        assert_eq!(outputs.verify(&case), abi::OK, "the duals prove nothing");
    }
    assert_eq!(before.call_in_place(&case, vector_level), status, "at level {vector_level}");
    assert_eq!(before.links, outputs.links, "at level {vector_level}");
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exercise(bytes));
