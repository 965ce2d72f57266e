//! One attempt on points, with a tree in place of reading rows.
//!
//! It solves a copy of the problem in the order of the tree, where near points are near in memory.

use super::attempt::Attempt;
use super::auction::Auction;
use super::budgets::{Budget, FEW, NEARBY_VISITS_PER_ROW, WIDEST_BAND};
use super::plan::Start;
use super::precision::sizes;
use super::source::CandidateSource;
use super::source::points::{PointSource, list_length};
use super::start::{centroids, greedy, line};
use super::state::{EarlierChoices, Matching, OUT, ROUNDING, SkipCosts, WarmStart, partner};
use crate::error::Fallible;
use crate::exact::{Rounded, Value};
use crate::geometry::{Axes, Cloud, Clouds, Drift, Tree};
use crate::kernels::LANES;
use crate::metric::Measure;
use crate::runtime::{Arena, Watch};

/// All the arena bytes that a solve in f64 needs, if it gets a tree.
pub(crate) fn memory(shape: [usize; 2], dimensions: usize) -> Option<usize> {
    /// Two matchings, hints, the search's labels and heaps, the auction's queues, and the threads' prices.
    const PER_LINE: usize = 224;
    /// As given, straightened, in order and in vectors, and the tree's boxes.
    const PER_COORDINATE: usize = 40;
    const PADDING: usize = 256 << 10;
    Tree::pays(shape, dimensions).then(|| {
        let list = list_length(dimensions) * (size_of::<u32>() + size_of::<f64>());
        (shape[0].saturating_add(shape[1]).saturating_mul(PER_LINE + dimensions * PER_COORDINATE))
            .saturating_add(shape[0].min(shape[1]).saturating_mul(list))
            .saturating_add(PADDING)
    })
}

pub(super) fn solve(
    given: Clouds<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    let mut arena = arena.scope();
    let drift = Drift::of(given, arena.watch())?;
    let weights = drift.map(|drift| drift.weights());
    let may_turn = given.gauge.measure == Measure::Euclidean
        && attempt.may_estimate
        && attempt.warm_start.is_none();
    let Some(drift) = drift.filter(|drift| may_turn && drift.is_askew()) else {
        return solve_a_copy(given, weights, attempt, arena);
    };
    // Boxes lie along the axes, so they fit only the straightened clouds. Those give a hint.
    let straight = drift.straighten(given, &mut arena)?;
    let straight_weights = Drift::of(straight, arena.watch())?.map(|drift| drift.weights());
    solve_a_copy(straight, straight_weights, attempt, arena.scope())?;
    let hint = as_hint(attempt.matching, f64::INFINITY, &mut arena)?;
    with_hint(hint, attempt, |hinted| solve_a_copy(given, weights, hinted, arena))
}

fn solve_a_copy(
    given: Clouds<'_>,
    weights: Option<Axes>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    let mut arena = arena.scope();
    let [(rows, row_order), (cols, col_order)] = Cloud::all_in_tree_order(
        [given.rows, given.cols],
        weights,
        attempt.hardware.threads,
        &mut arena,
    )?;
    let orders = [row_order, col_order];
    let sides = [attempt.matching.row_skip_costs(), attempt.matching.col_skip_costs()];
    let each = [0, 1].map(|side| move |line: usize| sides[side].of(orders[side][line] as usize));
    let skip_costs = [0, 1].map(|side| match sides[side] {
        SkipCosts::Each(_) => SkipCosts::Each(&each[side]),
        same => same,
    });
    let mut arena = arena.scope();
    let mut matching = Matching::new(rows.len(), cols.len(), skip_costs, &mut arena)?;
    let opening = arena.take(cols.len(), 0.0)?;
    let warm_start = match attempt.warm_start {
        Some(hints) => Some(hints),
        None => identity_if_level(given, attempt.matching, &mut arena)?,
    };
    let warm_start = warm_start.map(|hints| reordered(hints, orders, &mut arena)).transpose()?;
    let mut ordered = Attempt { matching: &mut matching, opening, warm_start, ..*attempt };
    solve_in_order(Clouds { rows, cols, ..given }, &mut ordered, arena.scope())?;
    attempt.optimality_gap = ordered.optimality_gap;
    for (place, &col) in col_order.iter().enumerate() {
        arena.watch().at_turn(place)?;
        attempt.opening[col as usize] = ordered.opening[place];
    }
    attempt.matching.copy_reordered(ordered.matching, orders, arena.watch())
}

fn solve_in_order(
    clouds: Clouds<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    let mut arena = arena.scope();
    let watch = arena.watch();
    let is_line =
        clouds.rows.dimensions == 1 && clouds.gauge.measure.is_convex() && attempt.may_estimate;
    let is_sortable = is_line && attempt.matching.is_perfect();
    if is_sortable && attempt.warm_start.is_none() {
        watch.note_start(Start::Sorted.name());
        return line::pair_in_order(clouds, attempt, arena);
    }
    if settle_nearby(clouds, attempt, arena.scope())? {
        return Ok(());
    }
    if is_sortable {
        watch.note_start(Start::Sorted.name());
        return line::pair_in_order(clouds, attempt, arena);
    }
    let (rows, cols) = (clouds.rows.len(), clouds.cols.len());
    let band = if attempt.matching.both_sides_skip() { cols } else { cols.abs_diff(rows) };
    if is_line && band <= WIDEST_BAND {
        let mut arena = arena.scope();
        watch.note_start(Start::Monge.name());
        if let Some(guess) = line::guess(clouds, attempt.matching, &mut arena)?
            && with_hint(guess, attempt, |hinted| settle_nearby(clouds, hinted, arena))?
        {
            return Ok(());
        }
    }
    watch.note_start(Start::Centroids.name());
    let coarser = centroids::open(clouds, attempt, arena.scope())?;
    bid_and_search(clouds, coarser, attempt, arena.scope())?;
    if !is_imprecise(attempt, watch)? {
        return Ok(());
    }
    // A few far points that have partners nearby may take any price in a wide range, and were given one at
    // its end. Most often the answer holds at prices near the others'.
    let mut inner = arena.scope();
    let chosen: f64 =
        attempt.matching.pairs().map(|(row, _)| attempt.matching.chosen_costs()[row].abs()).sum();
    let modest = as_hint(attempt.matching, chosen, &mut inner)?;
    if with_hint(modest, attempt, |hinted| settle_nearby(clouds, hinted, inner))?
        && !is_imprecise(attempt, watch)?
    {
        return Ok(());
    }
    // Centroids that straddle distant clusters set those clusters' prices needlessly far apart, and
    // f64 then lacks the digits. Prices from zero take longer, but stay near it.
    attempt.open_cold()?;
    bid_and_search(clouds, coarser, attempt, arena)
}

/// Whether smaller prices might make the answer good enough.
fn is_imprecise(attempt: &Attempt<'_, '_>, watch: &Watch) -> Fallible<bool> {
    let sizes =
        sizes::<f64, Rounded>(attempt.matching, attempt.opening, watch)?.unwrap_or_default();
    let is_unsafe = !sizes.are_hopeless::<f64>() && !sizes.are_safe::<f64>(attempt.optimality_gap);
    Ok(is_unsafe && !attempt.integral && sizes.chosen > 0.0 && sizes.chosen.is_tame())
}

/// The pairs, and the prices cut off at a size of `most`.
fn as_hint<'m>(
    matching: &Matching<'_, f64>,
    most: f64,
    arena: &mut Arena<'m>,
) -> Fallible<WarmStart<'m>> {
    let (price, dummy_price) = (&matching.price()[..matching.cols()], matching.dummy_price());
    let duals = arena.take_mapped(price, |price| (price - dummy_price).clamp(-most, most))?;
    let col_of_row = arena.take_mapped(matching.col_of_row(), |link| link)?;
    Ok(WarmStart { col_of_row, duals, of_rows: false, rounding: ROUNDING })
}

/// Runs the attempt with this hint in place of its own.
fn with_hint<R>(
    hint: WarmStart<'_>,
    attempt: &mut Attempt<'_, '_>,
    run: impl FnOnce(&mut Attempt<'_, '_>) -> Fallible<R>,
) -> Fallible<R> {
    let (matching, opening) = (&mut *attempt.matching, &mut *attempt.opening);
    let mut hinted = Attempt { matching, opening, warm_start: Some(hint), ..*attempt };
    let result = run(&mut hinted);
    attempt.optimality_gap = hinted.optimality_gap;
    result
}

/// Settles every row. `coarser` is the spacing of the problem on the centroids.
fn bid_and_search(
    clouds: Clouds<'_>,
    coarser: f64,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    let mut arena = arena.scope();
    let mut source = PointSource::for_bidding(clouds, attempt, &mut arena)?;
    let mut arena = arena.scope();
    let mut auction = Auction::new(&mut source, attempt.matching, attempt.integral, &mut arena)?;
    auction.estimate(coarser)?;
    attempt.optimality_gap += auction.conclude(arena)?;
    Ok(())
}

/// Starts from the hints or from zero, and searches. That is quickest where each point has a partner
/// nearby. Gives up, with false, where the searches grow long.
fn settle_nearby(
    clouds: Clouds<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let mut arena = arena.scope();
    let (rows, watch) = (clouds.rows.len(), arena.watch());
    match attempt.warm_start {
        Some(hints) => open_warm(clouds, hints, attempt, arena.scope())?,
        None => attempt.open_cold()?,
    }
    let mut source = PointSource::new(clouds, attempt, &mut arena)?;
    if let Some(hints) = attempt.warm_start {
        let mut earlier = EarlierChoices::new(hints, attempt.matching, attempt.integral);
        for row in 0..rows {
            watch.spend_scattered(source.candidates(row).cols.len() + 1)?;
            let cost = earlier.col(row).map_or(f64::INFINITY, |col| clouds.cost(row, col));
            let best = source.best(row, attempt.matching)?.value;
            earlier.keep(attempt.matching, row, cost, best);
        }
        attempt.optimality_gap += earlier.optimality_gap;
    } else {
        greedy::choose_among_candidates(&mut source, attempt, watch)?;
    }
    if !attempt.may_estimate {
        return source.search(attempt.matching, Budget::UNLIMITED);
    }
    let is_hopeless = attempt.matching.is_perfect()
        && attempt.warm_start.is_none()
        && FEW.is_exceeded(attempt.matching.free_rows(), rows);
    Ok(!is_hopeless
        && source.search(attempt.matching, Budget::of_visits(NEARBY_VISITS_PER_ROW * rows))?)
}

fn open_warm(
    clouds: Clouds<'_>,
    hints: WarmStart<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    let mut arena = arena.scope();
    let mut duals = hints.duals;
    if hints.of_rows {
        let row_duals = arena.take(duals.len().next_multiple_of(LANES), f64::NEG_INFINITY)?;
        for (known, &hint) in row_duals.iter_mut().zip(duals).filter(|pair| pair.1.is_finite()) {
            *known = hint;
        }
        let price = arena.take(clouds.cols.len(), 0.0)?;
        centroids::prices_for(clouds, (row_duals, 1), attempt.hardware, price, arena.scope())?;
        duals = price;
    }
    attempt.open_at_prices(arena, |price| {
        price[..duals.len()].copy_from_slice(duals);
        Ok(())
    })
}

/// A constant matrix gives the identity, which the order of the tree would hide. So it is the hint
/// wherever the diagonal is constant.
fn identity_if_level<'m>(
    clouds: Clouds<'_>,
    matching: &Matching<'_, f64>,
    arena: &mut Arena<'m>,
) -> Fallible<Option<WarmStart<'m>>> {
    let (rows, first) = (matching.rows(), clouds.cost(0, 0));
    if first != clouds.cost(0, 1) || (1..rows).any(|row| clouds.cost(row, row) != first) {
        return Ok(None);
    }
    let col_of_row = arena.take_with(rows, |row| row as u32)?;
    let duals = arena.take(matching.cols(), f64::INFINITY)?;
    Ok(Some(WarmStart { col_of_row, duals, of_rows: false, rounding: 0.0 }))
}

/// `orders` has the given line at each place, for the rows and for the columns.
fn reordered<'m>(
    hints: WarmStart<'_>,
    orders: [&[u32]; 2],
    arena: &mut Arena<'m>,
) -> Fallible<WarmStart<'m>> {
    let watch = arena.watch();
    let (col_of_row, duals) =
        (arena.take(orders[0].len(), OUT)?, arena.take(hints.duals.len(), 0.0)?);
    let mut arena = arena.scope();
    let place_of_col = arena.take(orders[1].len(), 0)?;
    for (place, &col) in orders[1].iter().enumerate() {
        watch.at_turn(place)?;
        place_of_col[col as usize] = place as u32;
    }
    for (place, &row) in orders[0].iter().enumerate() {
        watch.at_turn(place)?;
        let link = hints.col_of_row[row as usize];
        col_of_row[place] = partner(link).map_or(link, |col| place_of_col[col]);
    }
    for (place, &line) in orders[usize::from(!hints.of_rows)].iter().enumerate() {
        watch.at_turn(place)?;
        duals[place] = hints.duals[line as usize];
    }
    Ok(WarmStart { col_of_row, duals, ..hints })
}
