//! Prices for points, from the same problem on the centroids of small groups of them.
//!
//! Bids move prices only from neighbour to neighbour. A problem with a quarter of the points moves
//! them twice as far for a quarter of the work, and gets its own first prices in the same way.

use crate::engine::attempt::{Attempt, Hardware};
use crate::engine::auction::Auction;
use crate::engine::source::CandidateSource;
use crate::engine::source::points::PointSource;
use crate::engine::state::{Matching, SkipCosts};
use crate::error::Fallible;
use crate::geometry::{CLAIM, Cloud, Clouds, Found, Tree, Wanted, share_claims};
use crate::kernels::LANES;
use crate::runtime::{Arena, select};

/// So many neighbours in the order of the tree become one point.
const GROUP: usize = 4;

/// A column's price is set by the centroid that wants it this much: the best but for a few. An outlier
/// would otherwise make more columns dear than it can take, and bids cannot raise a price.
const RANK: usize = 4;

/// Up to this many rows, the auction starts from zero.
const FEWEST_ROWS: usize = 64;

fn centroids<'m>(cloud: Cloud<'_>, arena: &mut Arena<'m>) -> Fallible<Cloud<'m>> {
    let centroid = |group: usize, axis: usize| {
        let members = group * GROUP..cloud.len().min((group + 1) * GROUP);
        let (first, share) = (cloud.point(members.start)[axis], 1.0 / members.len() as f64);
        members.fold(first, |mean, line| mean + (cloud.point(line)[axis] - first) * share)
    };
    Cloud::new(cloud.len().div_ceil(GROUP), cloud.dimensions, &centroid, arena)
}

/// Opens the attempt at estimated prices, and returns the spacing of the values that they came from.
pub(in crate::engine) fn open(
    clouds: Clouds<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<f64> {
    let count = clouds.rows.len();
    if count <= FEWEST_ROWS {
        attempt.open_cold()?;
        let rise = |row: usize| clouds.cost(row, count - 1 - row) - clouds.cost(row, row);
        return Ok((0..count).fold(0.0, |most, row| rise(row).abs().max(most)) / count as f64);
    }
    let mut arena = arena.scope();
    let (rows, cols) = (centroids(clouds.rows, &mut arena)?, centroids(clouds.cols, &mut arena)?);
    let row_duals = arena.take(rows.len().next_multiple_of(LANES), f64::NEG_INFINITY)?;
    let spacing = estimate(Clouds { rows, cols, ..clouds }, attempt, row_duals, arena.scope())?;
    let hardware = attempt.hardware;
    let price = arena.take(clouds.cols.len(), 0.0)?;
    prices_for(Clouds { rows, ..clouds }, (row_duals, RANK), hardware, price, arena.scope())?;
    // Small prices round least. All may move together, until one reaches its column's skip cost.
    let skip_costs = attempt.matching.col_skip_costs();
    let shift = if skip_costs.exist() {
        let excess = price.iter().enumerate().map(|(col, price)| price - skip_costs.of(col));
        Some(excess.fold(f64::NEG_INFINITY, f64::max))
            .filter(|most| most.is_finite())
            .map_or(0.0, |most| most.min(0.0))
    } else {
        select(arena.scope().take_mapped(price, |price| price)?, price.len() / 2)
    };
    attempt.open_at_prices(arena, |out| {
        out.iter_mut().zip(&*price).for_each(|(out, price)| *out = price - shift);
        Ok(())
    })?;
    Ok(spacing)
}

/// Writes the rows' duals for the centroids of `finer`'s points, and returns their spacing.
fn estimate(
    clouds: Clouds<'_>,
    finer: &Attempt<'_, '_>,
    row_duals: &mut [f64],
    mut arena: Arena<'_>,
) -> Fallible<f64> {
    let sides = [finer.matching.row_skip_costs(), finer.matching.col_skip_costs()];
    let lines = [finer.matching.rows(), finer.matching.cols()];
    // A group may stay out if any of its members may, so there is an assignment if they have one.
    let cheapest = [0, 1].map(|side| {
        move |group: usize| {
            let members = group * GROUP..lines[side].min((group + 1) * GROUP);
            members.fold(f64::INFINITY, |least, line| sides[side].of(line).min(least))
        }
    });
    let skip_costs = [0, 1].map(|side| match sides[side] {
        SkipCosts::Each(_) => SkipCosts::Each(&cheapest[side]),
        same => same,
    });
    let mut arena = arena.scope();
    let (rows, cols) = (clouds.rows.len(), clouds.cols.len());
    let mut matching = Matching::new(rows, cols, skip_costs, &mut arena)?;
    let (matching, opening) = (&mut matching, arena.take(cols, 0.0)?);
    let mut attempt = Attempt { matching, opening, warm_start: None, integral: false, ..*finer };
    let coarser = open(clouds, &mut attempt, arena.scope())?;
    let mut source = PointSource::for_bidding(clouds, &mut attempt, &mut arena)?;
    let spacing = Auction::new(&mut source, attempt.matching, false, &mut arena.scope())?
        .estimate(coarser)?;
    source.renew_all(attempt.matching, arena)?;
    for (row, dual) in row_duals[..rows].iter_mut().enumerate() {
        let best = source.best(row, attempt.matching)?.value;
        *dual = best.min(attempt.matching.out_value(row)) + attempt.matching.dummy_price();
    }
    Ok(spacing)
}

/// Gives each column the highest price at which fewer than `rank` rows would prefer it to their duals.
/// The duals are padded with -inf, which also stands for an unknown one.
pub(in crate::engine) fn prices_for(
    clouds: Clouds<'_>,
    (row_duals, rank): (&[f64], usize),
    hardware: Hardware,
    price: &mut [f64],
    mut arena: Arena<'_>,
) -> Fallible {
    let mut arena = arena.scope();
    let mut tree = Tree::new(clouds.rows, clouds.gauge, hardware.kernels, &mut arena)?;
    let watch = arena.watch();
    tree.fit(row_duals, watch)?;
    tree.allow_slack(
        f64::INFINITY,
        clouds.cols,
        row_duals,
        &mut Found::new(1, &mut arena)?,
        watch,
    )?;
    let claims = price.chunks_mut(CLAIM).enumerate();
    share_claims(claims, rank, hardware.threads, arena, &|(claim, price), found, watch| {
        let mut distances = 0;
        for (col, price) in (claim * CLAIM..).zip(price) {
            let value = |row: u32| clouds.cost(row as usize, col) - row_duals[row as usize];
            let worst = |rows: &[u32]| match rows.len() {
                len if len == rank => {
                    rows.iter().fold(f64::MIN, |worst, &row| value(row).max(worst))
                }
                _ => f64::INFINITY,
            };
            // The best rows for one column are good ones for the next.
            let wanted = Wanted::best(rank, worst(found.cols()).next_up());
            let wanted = if col % CLAIM == 0 { Wanted::best(rank, f64::INFINITY) } else { wanted };
            tree.query(clouds.cols.point(col), row_duals, wanted, found);
            *price = worst(found.cols());
            distances += found.charge(watch)?;
        }
        Ok(distances)
    })
    .map(drop)
}
