//! From a problem to a board, and from the board to stages and an answer.

use super::board::{Board, Show, add_where, sum};
use super::dinic_kronrod::{self, Orderings, Vector};
use super::{Method, Stage, Trace, kuhn, munkres, potentials};
use crate::calls::{Answer, Duals, Sink, refuse_absurd_size};
use crate::costs::{Reader, View};
use crate::engine::OUT;
use crate::error::{Failure, Fallible, Stop};
use crate::exact::{Exact, Grid, Wide};
use crate::problem::Objective;
use crate::runtime::{Arena, Watch, Workspace};
use crate::{Cost, Problem};

/// No method keeps more exact numbers than this for a line,
const NUMBERS_PER_LINE: usize = 4;
/// nor more bytes of links, flags and outputs.
const BYTES_PER_LINE: usize = 128;
/// For the alignment of the arena's pieces.
const PADDING: usize = 4096;

pub(crate) fn run<T: Cost>(
    method: Method,
    problem: &Problem<'_, T>,
    trace: Option<Trace<'_, T>>,
    sink: Sink<'_, T>,
) -> Result<(), Failure> {
    let (watch, mut workspace) = (Watch::default(), Workspace::default());
    refuse_absurd_size(&problem.matrix, &mut workspace)?;
    let view = problem.view(&watch)?;
    let flipped = view
        .transpose()
        .ok_or(Failure::unsupported(c"the classic methods need a dense matrix in memory"))?;
    if !matches!(problem.objective(), Objective::Full) {
        return Err(Failure::unsupported(c"the classic methods take only the default objective"));
    }
    if problem.hints.is_some() {
        return Err(Failure::unsupported(c"the classic methods take no warm start"));
    }
    problem.refuse_cutoff()?;
    if problem.smallest_duals {
        return Err(Failure::unsupported(c"the classic methods do not give the smallest duals"));
    }
    // A square is worked on as the user sees it, because the methods treat its sides differently.
    let view = if (view.rows, view.transposed) < (flipped.rows, flipped.transposed) {
        view
    } else {
        flipped
    };

    // The memory comes first, so that an absurd size is refused before its costs are read.
    let mut arena = workspace.arena(bytes::<i128>(method, view.rows, view.cols)?, &watch)?;
    let grid = Grid::survey(&mut Reader::new(view, &mut arena.scope())?)?;
    let job = Job { method, view, grid, wants_duals: problem.wants_duals };
    if grid.fits_i128() {
        Ok(job.run::<i128>(arena, trace, sink)?)
    } else {
        let arena = workspace.arena(bytes::<Wide>(method, view.rows, view.cols)?, &watch)?;
        Ok(job.run::<Wide>(arena, trace, sink)?)
    }
}

fn bytes<W: Exact>(method: Method, rows: usize, cols: usize) -> Fallible<usize> {
    // Links are 32 bits wide.
    i32::try_from(cols).or(Err(Stop::OutOfMemory))?;
    let sorted = method == Method::DinicKronrodSorted;
    let per_cell = size_of::<W>() + usize::from(sorted) * Orderings::<W>::BYTES_PER_CELL;
    let per_line = NUMBERS_PER_LINE * size_of::<W>() + BYTES_PER_LINE;
    let for_cells = rows.saturating_mul(cols).saturating_mul(per_cell);
    Ok(for_cells.saturating_add((rows + cols).saturating_mul(per_line)).saturating_add(PADDING))
}

fn solve<'m, W: Exact>(
    method: Method,
    board: &mut Board<'m, W>,
    arena: &mut Arena<'m>,
    show: Show<'_, W>,
) -> Fallible {
    let (rows, cols) = (board.rows, board.cols);
    match method {
        Method::Kuhn => kuhn::solve(board, arena, show),
        Method::Munkres => munkres::solve(board, arena, show),
        Method::Potentials => potentials::solve(board, arena, show),
        Method::DinicKronrodSorted => {
            dinic_kronrod::solve(board, Orderings::new(rows, cols, arena)?, arena, show)
        }
        Method::DinicKronrod => dinic_kronrod::solve(board, Vector::new(rows, arena)?, arena, show),
    }
}

struct Job<'a, T: Cost> {
    method: Method,
    view: View<'a, T>,
    grid: Grid,
    wants_duals: bool,
}

impl<'m, T: Cost> Job<'m, T> {
    fn run<W: Exact>(
        &self,
        mut arena: Arena<'m>,
        mut trace: Option<Trace<'_, T>>,
        sink: Sink<'_, T>,
    ) -> Fallible {
        let view = &self.view;
        let mut board = self.board::<W>(&mut arena)?;
        let of_rows = arena.take(view.rows, T::default())?;
        let of_cols = arena.take(view.cols, T::default())?;
        let mut show = |board: &Board<'_, W>| {
            if let Some(trace) = &mut trace {
                self.convert(board.row_duals, of_rows);
                self.convert(board.col_duals, of_cols);
                let (row_duals, col_duals) = view.as_given((&*of_rows, &*of_cols));
                let (col_of_row, _) = view.as_given((&*board.col_of_row, &*board.row_of_col));
                trace(Stage { row_duals, col_duals, col_of_row });
            }
        };
        solve(self.method, &mut board, &mut arena, &mut show)?;
        if self.wants_duals && T::INTEGRAL && board.is_square() && self.shift_to_fit(&mut board) {
            show(&board);
        }

        // The cells may have been rewritten, but a chosen pair's cost is the sum of its duals.
        let cost =
            |row: usize| Some(board.row_duals[row] + board.col_duals[board.col_of_row[row]?]);
        let total = self.grid.cost(sum((0..view.rows).filter_map(cost)));
        let links = (links(board.col_of_row, &mut arena)?, links(board.row_of_col, &mut arena)?);
        let mut answer = Answer::new(view, links, total);
        if self.wants_duals {
            let fit =
                self.convert(board.row_duals, of_rows) & self.convert(board.col_duals, of_cols);
            let (of_rows, of_cols) = view.as_given((&*of_rows, &*of_cols));
            answer.duals = Some(Duals { of_rows, of_cols, overflow: !fit });
        }
        sink(&answer)
    }

    fn board<W: Exact>(&self, arena: &mut Arena<'m>) -> Fallible<Board<'m, W>> {
        let mut board = Board::new(self.view.rows, self.view.cols, arena)?;
        let mut reader = Reader::new(self.view, arena)?;
        for row in 0..self.view.rows {
            reader.each(row, |col, cost| board.set_cell(row, col, self.grid.value(cost)))?;
        }
        Ok(board)
    }

    /// Gives duals in the user's type and sense, and says whether all fit.
    fn convert<W: Exact>(&self, duals: &[W], out: &mut [T]) -> bool {
        let mut fit = true;
        for (slot, &dual) in out.iter_mut().zip(duals) {
            let converted = self.grid.cost(dual);
            fit &= converted.is_ok();
            *slot = converted.unwrap_or_else(|saturated| saturated);
        }
        fit
    }

    /// A square's duals stay valid when the rows' rise by what the columns' fall. Where integer
    /// duals do not fit but such a shift makes them, it is made and the result is true.
    fn shift_to_fit<W: Exact>(&self, board: &mut Board<'_, W>) -> bool {
        let [one, other] = [i64::MIN, i64::MAX].map(|end| self.grid.value::<W, i64>(end));
        let (low, high) = (one.min(other), one.max(other));
        let (mut least, mut most) = (-W::INFINITY, W::INFINITY);
        for (&u, &v) in board.row_duals.iter().zip(&*board.col_duals) {
            least = least.max(low - u).max(v - high);
            most = most.min(high - u).min(v - low);
        }
        let shift = if least <= most { W::ZERO.clamp(least, most) } else { W::ZERO };
        add_where(board.row_duals, shift, |_| true);
        add_where(board.col_duals, -shift, |_| true);
        shift != W::ZERO
    }
}

fn links<'m>(partners: &[Option<usize>], arena: &mut Arena<'m>) -> Fallible<&'m [u32]> {
    let links = arena.take(partners.len(), OUT)?;
    for (link, partner) in links.iter_mut().zip(partners) {
        *link = partner.map_or(OUT, |line| line as u32);
    }
    Ok(links)
}
