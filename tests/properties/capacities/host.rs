//! The caller's memory, and cancelling.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;
use hungarian::{Error, Matrix, Problem, Solver};

use super::large::{LAYOUTS, laid_out};
use super::oracle::{Bounded, EXTREME, small_problems};
use crate::common::families::Family;
use crate::common::forms::Form;
use crate::common::solver;

/// With less, the answer is the same or there is none.
#[test]
fn the_memory_needed_is_enough() {
    let (mut rng, mut refusals) = (Rng::with_seed(140), 0);
    let mut all = small_problems::<f64>(141, 1, &EXTREME);
    for layout in LAYOUTS {
        let usual = laid_out::<f64>(layout, Family::Uniform, &mut rng);
        all.push(usual.clone());
        if layout.0[0] * layout.0[1] < 2500 {
            // Costs near both ends of the type call for the widest arithmetic.
            let instance =
                usual.instance.map(|row, _, cost| Some(cost * [-1e308, 1e-300][row % 2]));
            all.push(Bounded { instance, ..usual });
        }
    }
    for bounded in all {
        let form = Form::any(&bounded.instance, rng.bool(), &mut rng);
        let ([rows, cols], allowed) =
            (bounded.instance.shape(), bounded.instance.entries().count());
        // An untidy form stores each pair up to twice, and a forbidden one in each line.
        let entries = if form.is_sparse() { 2 * allowed + rows.max(cols) } else { 0 };
        let needed =
            Solver::memory_needed_for_pairs(rows, cols, entries, bounded.most_pairs()).unwrap();
        let mut memory = Box::new_uninit_slice(needed);
        bounded.pose(form, |problem| {
            let (proved, cover) = (bounded.with_proof(problem), solver().cover(&problem));
            let expected = solver().solve(&proved);
            assert!(Solver::with_memory(&mut memory).solve(&proved) == expected);
            assert!(Solver::with_memory(&mut memory).cover(&problem) == cover);
            for share in [4, 12, 40] {
                let result = Solver::with_memory(&mut memory[..needed / share]).solve(&proved);
                assert!(result == expected || result == Err(Error::OutOfMemory), "{result:?}");
                refusals += usize::from(result != expected);
            }
        });
    }
    assert!(refusals > 0);
}

/// Rows on demand can cancel at any chosen moment, with no clock.
#[test]
fn a_call_can_be_cancelled_at_any_point_and_the_solver_used_again() {
    let (mut rng, mut solver) = (Rng::with_seed(142), solver());
    let (rows, cols, reads_left) = (40, 9, AtomicUsize::new(usize::MAX));
    let costs = Family::Uniform.costs(rows, cols, &mut rng);
    let fill_row = |row: usize, out: &mut [f64]| {
        out.copy_from_slice(&costs[row * cols..][..cols]);
        if reads_left.fetch_sub(1, Relaxed) == 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let problem = Problem::new(Matrix::on_demand(rows, cols, &fill_row)).col_pairs(2, 4);
    let expected = solver.solve(&problem).unwrap();
    for reads in 0..usize::MAX - reads_left.load(Relaxed) {
        reads_left.store(reads, Relaxed);
        assert_eq!(solver.solve(&problem), Err(Error::Cancelled), "after {reads} reads");
        reads_left.store(usize::MAX, Relaxed);
        assert_eq!(solver.solve(&problem).as_ref(), Ok(&expected));
    }
}

#[test]
fn the_progress_callback_cancels() {
    let costs = Family::Product.costs(2000, 100, &mut Rng::with_seed(143));
    let problem = Problem::new(Matrix::row_major(2000, 100, &costs).unwrap()).col_pairs(15, 25);
    let mut solver = Solver::new();
    solver.set_progress(Some(&|_| ControlFlow::Break(())));
    assert_eq!(solver.solve(&problem), Err(Error::Cancelled));
    assert_eq!(solver.solve(&problem.fixed_pairs(1600)), Err(Error::Cancelled));
    assert_eq!(solver.cover(&problem), Err(Error::Cancelled));
}
