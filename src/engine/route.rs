//! The choice of starts for dense costs that one greedy pass has not settled.

use super::budgets::{
    MOST_COPIED, NEARLY_SQUARE, READS_WHEN_SATURATED, READS_WHEN_TIED, SPARE_ONE_IN,
};
use super::plan::Start;
use super::state::Matching;
use super::survey::Survey;

#[derive(Clone, Copy)]
pub(super) enum Route {
    /// A start, and the reads of the whole matrix that searches may then take. With none they get
    /// what an auction would cost to set up.
    Start(Start, Option<usize>),
    /// Begins again on the transpose.
    Turn,
}

/// The routes that suit the shape and the survey. Each is tried in turn, until one keeps within its
/// budget. After the last comes an auction.
pub(super) fn routes(
    shape: &Matching<'_, f64>,
    survey: Survey,
) -> impl Iterator<Item = Route> + use<> {
    let Survey { is_monge, has_flat_cols, has_background, is_crowded, is_saturated, .. } = survey;
    // Distances on a line are such a sum too, on either side of each row.
    let has_background = has_background && !is_monge;
    let (rows, cols, is_optional) = (shape.rows(), shape.cols(), shape.both_sides_skip());
    let is_tight = !is_optional && rows.abs_diff(cols) <= cols / NEARLY_SQUARE;
    let needs_prices = is_crowded && !is_optional && cols < rows + rows / SPARE_ONE_IN;
    let saturated = Some(READS_WHEN_SATURATED);
    [
        (is_monge && is_tight, Route::Start(Start::Monge, None)),
        // Padding does no harm where most costs are as poor.
        (shape.is_perfect() && (!is_saturated || is_crowded), Route::Start(Start::Padding, None)),
        // Nor do twins.
        (!is_saturated, Route::Start(Start::Repeats, None)),
        // On these a row that loses its few good columns soon finds one of the rest.
        (has_background, Route::Start(Start::Background, saturated)),
        // A search ends at once at a flat row, and goes through every flat column.
        (has_flat_cols, Route::Turn),
        // Searches are long where a few columns stand out for every row, and short where a few rows do.
        (is_crowded && is_saturated && rows.saturating_mul(cols) <= MOST_COPIED, Route::Turn),
        (!has_background && is_saturated, Route::Start(Start::Lists, saturated)),
        (!has_background && !is_saturated && !needs_prices, Route::Start(Start::Lists, None)),
        (needs_prices, Route::Start(Start::ColumnReduction, None)),
        // Aligning sides of different lengths reads much of the matrix.
        (is_monge && !is_tight, Route::Start(Start::Monge, None)),
        // An auction would turn long ties into near ties, on which searches are at their slowest.
        (true, Route::Start(Start::ScarceFirst, Some(READS_WHEN_TIED))),
    ]
    .into_iter()
    .filter_map(|(suits, route)| suits.then_some(route))
}
