//! Fuzzes the C interface. `make fuzz` runs it.
//!
//! The bytes choose a call, a shape, a layout, capacities or amounts, flags and hints, true or false. They spell
//! out a small matrix, or seed a large structured one. Each status is predicted and each answer judged without
//! the library. With `SHOW_CASE=1` in the environment it prints each case, which is of use with a
//! saved input.
#![no_main]

mod abi;
mod amounts;
mod bounds;
mod case;
mod judge;
mod meaning;
mod oracle;
mod outputs;
mod plans;
mod points;
mod sequels;
mod source;
mod transport;

use std::ptr::null_mut;

use case::{Call, Case, Layout};
use oracle::Span;
use outputs::Outputs;
use source::{Kind, Source};

/// Either nothing of use, or the right answer with some changes.
/// It may go on to resume from them, and returns whether it has made a false promise.
fn give_hints(case: &mut Case, source: &mut Source<'_>, outputs: &mut Outputs) -> bool {
    case.flags ^= abi::WARM_START;
    let is_solved = !source.one_in(4) && outputs.call(case, null_mut()).0 == abi::OK;
    case.flags ^= abi::WARM_START;
    let [rows, cols] = case.shape;
    let may_resume =
        matches!(case.call, Call::Run | Call::Batch) && case.wants_duals && case.wants_links[0];
    if may_resume && meaning::statement(case).is_ok() && !source.one_in(3) {
        case.flags |= abi::RESUME;
        if is_solved && !source.one_in(3) {
            make_worse(case, source, outputs);
            return false;
        }
    }
    for _ in 0..if rows.min(cols) == 0 { 0 } else { source.below(16) } {
        let col = match source.one_in(8) {
            true => source.number(Kind { integer: true, ..case.kind.wide() }) as i64,
            false => source.below(cols + 2) as i64 - 1,
        };
        outputs.links[0][source.below(rows)] = col;
        let duals = &mut outputs.duals[source.below(2)];
        let [to, from] = [(); 2].map(|()| source.below(duals.len()));
        duals[to] = if source.one_in(2) { source.number(case.kind.wide()) } else { duals[from] };
    }
    case.has(abi::RESUME)
}

/// Changes what resuming allows to change.
fn make_worse(case: &mut Case, source: &mut Source<'_>, outputs: &mut Outputs) {
    let is_stored = !case.costs.is_empty() && !matches!(case.layout, Layout::Points { .. });
    for _ in 0..if is_stored { source.below(64) } else { 0 } {
        let (at, cost) = (source.below(case.costs.len()), source.number(case.kind));
        if sequels::is_worse(cost, case.costs[at], case.kind) {
            case.set_cost(at, cost);
        }
    }
    while case.shape[0] > 0 && source.one_in(3) {
        outputs.links[0][source.below(case.shape[0])] = case.base() - 1;
    }
}

fn exercise(bytes: &[u8]) {
    let mut source = Source::new(bytes);
    let vector_level = 1 + source.below(6) as i32;
    let mut case = Case::new(&mut source);
    let mut before = Outputs::unwritten(&case);
    let is_misled = case.has(abi::WARM_START) && give_hints(&mut case, &mut source, &mut before);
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
            let has_place = !matches!(case.call, Call::KBest(_));
            let is_fair = |&(fair, place): &(_, Option<_>)| {
                fair == status && (!has_place || place.is_none_or(|place| place == fault))
            };
            return assert!(
                refusal.0.iter().any(is_fair),
                "status {status} at {fault:?}, but {refusal:?}"
            );
        }
    };
    let span = Span::of(&statement);
    if let Some(amounts) = &case.amounts {
        plans::judge(&case, amounts, &statement, &outputs, status);
    } else if span.high - span.low + 2 * Span::SUMS < i128::BITS as i32 - 1 {
        judge::judge::<i128>(&case, &statement, span, &outputs, status, is_misled);
    } else {
        judge::judge::<num_bigint::BigInt>(&case, &statement, span, &outputs, status, is_misled);
    }
    if status == abi::OK && case.wants_duals && !is_misled && !matches!(case.call, Call::KBest(_)) {
        assert_eq!(outputs.verify(&case), abi::OK, "the duals prove nothing");
    }
    let is_listed = case.wants_list && !matches!(case.call, Call::KBest(_));
    if status == abi::OK && is_listed && outputs.count > 0 && source.one_in(8) {
        before.clone().check_short_list(&case, outputs.count);
    }
    if status == abi::OK && case.amounts.is_some() && source.one_in(8) {
        sequels::without_the_plan(&mut case, &before, &outputs);
    }
    match case.call {
        _ if status != abi::OK || is_misled || source.one_in(2) => {}
        Call::Run | Call::Batch => sequels::cut_off(&mut case, &mut source, &before, &outputs),
        Call::KBest(k) => sequels::over_subsets(&case, &mut source, k, &outputs),
        _ => {}
    }
    assert_eq!(before.call_in_place(&case, vector_level), status, "at level {vector_level}");
    assert_eq!(
        (before.links, before.list, before.amounts),
        (outputs.links, outputs.list, outputs.amounts),
        "at level {vector_level}"
    );
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exercise(bytes));
