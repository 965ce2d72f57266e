//! What the header says that a case means, worked out without the library.

use std::ffi::c_int;

use crate::abi::{self, COST_LIMIT, NAN_FORBIDS, PARTIAL, WARM_START};
use crate::case::{Call, Case, Layout};
use crate::source::Kind;

/// `mantissa * 2^exponent`, with less always meaning better.
#[derive(Clone, Copy, Default)]
pub struct Binary {
    pub mantissa: i128,
    pub exponent: i32,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Cost(Binary),
    Forbidden,
    Invalid,
}

impl Meaning {
    pub fn of(bits: u64, kind: Kind, nan_forbids: bool) -> Self {
        let float = f64::from_bits(bits);
        if bits == kind.store(f64::INFINITY) || !kind.integer && float.is_nan() && nan_forbids {
            Self::Forbidden
        } else if kind.integer || float.is_finite() {
            Self::Cost(Binary::of(bits, kind))
        } else {
            Self::Invalid
        }
    }

    pub fn cost(self) -> Option<Binary> {
        if let Self::Cost(cost) = self { Some(cost) } else { None }
    }
}

impl Binary {
    /// A float must be finite.
    pub fn of(bits: u64, kind: Kind) -> Self {
        let (mantissa, exponent) = if kind.integer {
            (i128::from(bits as i64), 0)
        } else {
            let biased = (bits >> 52 & 0x7ff) as i32;
            let magnitude = i128::from(bits & ((1 << 52) - 1)) + (i128::from(biased > 0) << 52);
            let zeros = magnitude.trailing_zeros().min(52);
            (
                (magnitude >> zeros) * i128::from((bits as i64).signum()),
                biased.max(1) - 1075 + zeros as i32,
            )
        };
        Self { mantissa: if kind.maximize { -mantissa } else { mantissa }, exponent }
    }
}

pub enum Goal {
    /// As many pairs as possible.
    Partial,
    /// The price of leaving each line out, if it may be.
    Priced([Vec<Option<Binary>>; 2]),
}

pub struct Statement {
    pub pairs: Vec<(usize, usize, Binary)>,
    pub goal: Goal,
}

/// The statuses that would be a fair refusal, and the places that an invalid cost may be reported at.
#[derive(Debug, Default)]
pub struct Refusal {
    pub statuses: Vec<c_int>,
    pub places: Vec<[i64; 2]>,
}

fn is_unsupported(case: &Case, partial: bool) -> bool {
    let priced = !partial && (case.has(COST_LIMIT) || case.skips.iter().any(Option::is_some));
    let dense = matches!(case.layout, Layout::Dense { .. });
    match case.call {
        Call::Run | Call::Batch => partial && case.wants_duals,
        Call::KBest(_) => case.has(WARM_START),
        Call::Bottleneck | Call::Cover => priced || case.wants_duals || case.has(WARM_START),
        Call::Classic(_) => priced || partial || case.has(WARM_START) || !dense,
    }
}

pub fn statement(case: &Case) -> Result<Statement, Refusal> {
    let (kind, mut refusal) = (case.kind, Refusal::default());
    let limit = case.has(COST_LIMIT).then(|| match kind.integer {
        true => Meaning::Cost(Binary::of(case.limit, kind)),
        false => Meaning::of(case.limit, kind.wide(), false),
    });
    let partial = case.has(PARTIAL) || matches!(limit, Some(Meaning::Forbidden));
    let entries = case.entries();
    if entries.is_none() || matches!(limit, Some(Meaning::Invalid)) {
        refusal.statuses.push(abi::INVALID_ARGUMENT);
    }
    if is_unsupported(case, partial) {
        refusal.statuses.push(abi::UNSUPPORTED);
    }

    let mut read = |bits, kind, place: [i64; 2]| {
        let meaning = Meaning::of(bits, kind, case.has(NAN_FORBIDS));
        if matches!(meaning, Meaning::Invalid) {
            refusal.places.push(place.map(|line| line + case.base()));
        }
        meaning.cost()
    };
    let pairs = entries.into_iter().flatten().filter_map(|(row, col, bits)| {
        Some((row, col, read(bits, kind, [row as i64, col as i64])?))
    });
    let pairs = pairs.collect();
    let skipping = limit.is_some() || case.skips.iter().any(Option::is_some);
    let fees = [0, 1].map(|side| {
        let fee = |line: usize| match (&case.skips[side], limit) {
            (Some(skips), _) => read(
                skips[line],
                kind.wide(),
                [0, 1].map(|of| if of == side { line as i64 } else { -1 }),
            ),
            (None, Some(limit)) if side == 0 => limit.cost(),
            _ => (skipping || case.shape[side] > case.shape[1 - side]).then(Binary::default),
        };
        (0..case.shape[side]).map(fee).collect()
    });
    if !refusal.places.is_empty() {
        refusal.statuses.push(abi::INVALID_COST);
    }
    let goal = if partial || case.call == Call::Cover { Goal::Partial } else { Goal::Priced(fees) };
    if refusal.statuses.is_empty() { Ok(Statement { pairs, goal }) } else { Err(refusal) }
}
