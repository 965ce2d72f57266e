//! Dense costs, stored or made on demand.

mod frontier;
mod greedy;
mod lists;
mod rows;
mod small;

use frontier::{ListFrontier, Queue};
use lists::Lists;
use rows::{Decoder, Rows};

use super::knob;
use super::market::{Candidates, Market};
use super::matching::Matching;
use super::restart::{Keeper, Restart};
use super::strategy::{self, Budget, Plan};
use crate::Cost;
use crate::costs::Reader;
use crate::error::{Flow, Stop};
use crate::kernels::{BLOCK, Kernels, Vector, columns, vectorized};
use crate::runtime::Arena;

pub(super) fn is_small(rows: usize, cols: usize) -> bool {
    rows.max(cols) <= knob("SMALL", 128.0) as usize
}

pub(super) fn memory(rows: usize, cols: usize) -> usize {
    if is_small(rows, cols) {
        rows * cols * 8
    } else {
        rows * lists::shape(cols).0 * 12 + cols * rows::PANEL * 8 + (4 << 20)
    }
}

/// See [`super::solve`].
#[inline]
#[allow(clippy::too_many_arguments)]
pub(super) fn solve<T: Cost>(
    reader: Reader<'_, T>,
    scale: f64,
    restart: Option<&Restart<'_>>,
    plan: Plan,
    kernels: Kernels,
    matching: &mut Matching<'_, f64>,
    opening: &mut [f64],
    mut arena: Arena<'_>,
) -> Flow<f64> {
    let mut decoder = Decoder { reader, scale, kernels };
    let mut arena = arena.scope();
    let rows = Rows::new(&mut decoder, is_small(matching.rows(), matching.cols()), &mut arena)?;
    solve_rows(rows, restart, plan, kernels, matching, opening, arena)
}

fn solve_rows<'m>(
    mut rows: Rows<'m>,
    restart: Option<&Restart<'_>>,
    plan: Plan,
    kernels: Kernels,
    matching: &mut Matching<'_, f64>,
    opening: &mut [f64],
    mut arena: Arena<'m>,
) -> Flow<f64> {
    let (n, m) = (matching.rows(), matching.cols());
    let square = !matching.row_fees.exist() && !matching.col_fees.exist();
    let small = is_small(n, m);
    let mut priced = restart.is_some();
    if let Some(restart) = restart.filter(|restart| restart.of_rows) {
        matching.price[..m].fill(f64::INFINITY);
        for (row, &value) in restart.duals.iter().enumerate().filter(|hint| hint.1.is_finite()) {
            let costs = rows.next(row)?;
            vectorized!(kernels, simd => columns::cap_prices(simd, costs, value, matching.price));
        }
    } else if restart.is_none() && square && plan.may_bid && (small || knob("CR", 0.0) > 0.0) {
        vectorized!(kernels, simd => greedy::reduce_columns(simd, &mut rows, matching))?;
        priced = true;
    }
    if !super::open(matching, restart, priced, opening, arena.scope())? {
        (0..n).try_for_each(|row| rows.check(row))?;
        return Err(Stop::Infeasible);
    }
    let mut keeper =
        restart.map(|restart| Keeper::new(restart.col_of_row, matching, plan.integral));
    let roomy = m >= 2 * n || matching.row_fees.exist() && matching.col_fees.exist();
    let lazy = small || roomy || keeper.is_some();
    if lazy {
        let block_minima = arena.take(m.div_ceil(BLOCK), Vector::default())?;
        vectorized!(kernels, simd => greedy::sweep(simd, &mut rows, matching, block_minima, keeper.as_mut()))?;
    }
    if small {
        vectorized!(kernels, simd => small::search(simd, &mut rows, matching, arena))?;
    } else if matching.free_rows() > 0 {
        let (lists, queue) =
            (Lists::new(n, m, kernels, &mut arena)?, Queue::new(n, m, &mut arena)?);
        let mut market = Dense { rows, lists, queue };
        if !lazy {
            for row in 0..n {
                let best = market.lists.rebuild(&mut market.rows, row, matching.price, true)?;
                matching.choose_among(row, market.candidates(row), best);
            }
        }
        let contested =
            matching.free_rows() as f64 > knob("CONT", 0.7) * n as f64 && keeper.is_none();
        strategy::finish(&mut market, matching, plan, contested, arena)?;
    }
    Ok(keeper.map_or(0.0, |keeper| keeper.slack))
}

struct Dense<'m> {
    rows: Rows<'m>,
    lists: Lists<'m>,
    queue: Queue<'m>,
}

impl Market for Dense<'_> {
    #[inline(always)]
    fn candidates(&self, row: usize) -> Candidates<'_> {
        let (cols, costs) = self.lists.of(row);
        Candidates { cols, costs, bound: self.lists.heads[row].bound }
    }

    fn refresh(&mut self, row: usize, price: &[f64]) -> Flow {
        self.lists.rebuild(&mut self.rows, row, price, false).map(drop)
    }

    fn search(&mut self, matching: &mut Matching<'_, f64>, budget: Budget) -> Flow<bool> {
        let Self { rows, lists, queue } = self;
        let watch = rows.watch;
        trace!("  scans {:.1}", lists.scans as f64 / matching.rows() as f64);
        let done = vectorized!(lists.kernels, simd => budget.search(matching, &mut ListFrontier { simd, rows, lists, queue }, watch));
        trace!(
            "  visits {:.1} scans {:.1}",
            queue.visits as f64 / matching.rows() as f64,
            lists.scans as f64 / matching.rows() as f64
        );
        done
    }

    fn extra_work(&self) -> usize {
        self.lists.scans * self.rows.scan_work()
    }

    fn round_bounds(&mut self) {
        self.lists.heads.iter_mut().for_each(|head| head.bound = head.bound.ceil());
    }
}
