//! What the header says that a case means, worked out without the library.

use std::ffi::c_int;

use crate::abi::{
    self, COST_LIMIT, FIXED_AMOUNT, FIXED_PAIRS, NAN_FORBIDS, PARTIAL, SMALLEST_DUALS, WARM_START,
};
use crate::amounts;
use crate::case::{Call, Case, Layout, cells};
use crate::points;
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

/// In each pair of fields, the rows' comes first.
pub struct Statement {
    pub pairs: Vec<(usize, usize, Binary)>,
    /// The least and the most pairs of each line.
    pub bounds: [Vec<[usize; 2]>; 2],
    /// The price of each place that a line leaves empty.
    pub fees: [Vec<Binary>; 2],
    pub count: Count,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Count {
    Exactly(usize),
    Most,
    /// The fees decide.
    Free,
}

/// The statuses that would be a fair refusal, and the places that the fault may be reported at.
#[derive(Debug, Default)]
pub struct Refusal(pub Vec<(c_int, Option<[i64; 2]>)>);

impl Refusal {
    fn allow(&mut self, status: c_int, holds: bool) {
        self.0.extend(holds.then_some((status, None)));
    }

    fn allow_at(&mut self, status: c_int, place: [i64; 2], case: &Case) {
        self.0.push((status, Some(place.map(|line| line + case.base()))));
    }
}

fn place_of(side: usize, line: usize) -> [i64; 2] {
    [0, 1].map(|of| if of == side { line as i64 } else { -1 })
}

fn is_unsupported(case: &Case, partial: bool) -> bool {
    let priced = !partial && (case.has(COST_LIMIT) || case.skips.iter().any(Option::is_some));
    let is_limited = case.skips.iter().all(Option::is_none);
    let dense = !matches!(case.layout, Layout::Sparse { .. } | Layout::OnDemand);
    let (warm, smallest) = (case.has(WARM_START), case.has(SMALLEST_DUALS));
    let has_bounds = case.has(FIXED_PAIRS) || case.bounds.0.iter().flatten().any(Option::is_some);
    let capacities = case.has_capacities() || case.amounts.is_some();
    let is_rounded = matches!(case.layout, Layout::Points { metric, .. } if points::METRICS[3..].contains(&metric));
    case.kind.integer && is_rounded
        || case.amounts.is_some() && has_bounds
        || match case.call {
            Call::Run | Call::Batch => {
                partial && case.wants_duals || smallest && (partial || priced || capacities)
            }
            Call::KBest(_) => warm || smallest || capacities,
            Call::Bottleneck => {
                priced && is_limited || case.wants_duals || warm || smallest || capacities
            }
            Call::Cover => priced && !capacities || case.wants_duals || warm || smallest,
            Call::Classic(_) => priced || partial || warm || smallest || capacities || !dense,
        }
}

fn check_bounds(case: &Case, refusal: &mut Refusal) {
    refusal.allow(abi::INVALID_ARGUMENT, case.has(FIXED_PAIRS) && case.fixed_pairs < 0);
    for side in 0..2 {
        refusal.allow(abi::INVALID_ARGUMENT, case.wants_links[side] && case.allows_several(side));
        for (line, [min, max]) in case.bounds_of(side).enumerate() {
            if min < 0 || min > max {
                refusal.allow_at(abi::INVALID_ARGUMENT, place_of(side, line), case);
            }
        }
    }
}

fn check_amounts(case: &Case, refusal: &mut Refusal) {
    let is_bad = |amount| !amounts::is_valid(amount, case.kind.integer);
    let is_fixed = case.has(FIXED_AMOUNT);
    let Some(amounts) = &case.amounts else {
        return refusal.allow(abi::INVALID_ARGUMENT, is_fixed);
    };
    refusal.allow(abi::INVALID_ARGUMENT, is_fixed && is_bad(amounts.fixed));
    for (side, given) in amounts.given.iter().enumerate() {
        for line in (0..given.len()).filter(|&line| is_bad(given[line])) {
            refusal.allow_at(abi::INVALID_ARGUMENT, place_of(side, line), case);
        }
    }
}

fn distances(case: &Case, refusal: &mut Refusal) -> Vec<(usize, usize, Binary)> {
    let Layout::Points { dimensions, metric } = case.layout else { return Vec::new() };
    let points: Vec<_> = case.costs.chunks(dimensions).collect();
    let sides = <[_; 2]>::from(points.split_at(case.shape[0]));
    let is_bad = |point| !case.kind.integer && !points::is_valid(point, metric);
    for (side, points) in sides.iter().enumerate() {
        for line in (0..points.len()).filter(|&line| is_bad(points[line])) {
            refusal.allow_at(abi::INVALID_COST, place_of(side, line), case);
        }
    }
    let pair = |(row, col): (usize, usize)| {
        let bits = points::distance([sides[0][row], sides[1][col]], metric, case.kind.integer);
        if bits.is_none() {
            refusal.allow_at(abi::INVALID_COST, [row as i64, col as i64], case);
        }
        Some((row, col, Binary::of(bits?, case.kind)))
    };
    cells(case.shape).filter_map(pair).collect()
}

/// A line that has no fee must be full.
fn bounds(case: &Case, side: usize, fees: &[Option<Binary>]) -> Vec<[usize; 2]> {
    let others = if case.has_capacities() { case.shape[1 - side] as i64 } else { 1 };
    let within_reach = |([min, max], fee): ([i64; 2], &Option<Binary>)| {
        let (min, max) = (min.min(others + 1) as usize, max.min(others) as usize);
        [if fee.is_some() { min } else { min.max(max) }, max]
    };
    case.bounds_of(side).zip(fees).map(within_reach).collect()
}

pub fn statement(case: &Case) -> Result<Statement, Refusal> {
    let (kind, mut refusal) = (case.kind, Refusal::default());
    let limit = case.has(COST_LIMIT).then(|| match kind.integer {
        true => Meaning::Cost(Binary::of(case.limit, kind)),
        false => Meaning::of(case.limit, kind.wide(), false),
    });
    let partial = case.has(PARTIAL) || matches!(limit, Some(Meaning::Forbidden));
    let entries = case.entries();
    refusal
        .allow(abi::INVALID_ARGUMENT, entries.is_none() || matches!(limit, Some(Meaning::Invalid)));
    refusal.allow(abi::UNSUPPORTED, is_unsupported(case, partial));
    check_bounds(case, &mut refusal);
    check_amounts(case, &mut refusal);

    let mut pairs = distances(case, &mut refusal);
    let mut read = |bits, kind, place| {
        let meaning = Meaning::of(bits, kind, case.has(NAN_FORBIDS));
        if matches!(meaning, Meaning::Invalid) {
            refusal.allow_at(abi::INVALID_COST, place, case);
        }
        meaning.cost()
    };
    pairs.extend(entries.into_iter().flatten().filter_map(|(row, col, bits)| {
        Some((row, col, read(bits, kind, [row as i64, col as i64])?))
    }));
    let fees = [0, 1].map(|side| {
        let fee = |line: usize| match (&case.skips[side], limit) {
            (Some(skips), _) => read(skips[line], kind.wide(), place_of(side, line)),
            (None, Some(Meaning::Cost(limit))) if side == 0 => Some(limit),
            _ => Some(Binary::default()),
        };
        (0..case.shape[side]).map(fee).collect::<Vec<_>>()
    });
    if !refusal.0.is_empty() {
        return Err(refusal);
    }
    let count = if partial {
        Count::Most
    } else if limit.is_some() || case.skips.iter().any(Option::is_some) {
        Count::Free
    } else {
        Count::Exactly(if case.has(FIXED_PAIRS) {
            case.fixed_pairs as usize
        } else {
            case.most_pairs()
        })
    };
    let bounds = [0, 1].map(|side| bounds(case, side, &fees[side]));
    let fees = fees.map(|fees| fees.into_iter().map(Option::unwrap_or_default).collect());
    Ok(Statement { pairs, bounds, fees, count })
}
