//! Candidate lists keep their promise: no column outside a list has a value under its bound.

use fastrand::Rng;

use super::lists::Lists;
use super::scanner::{Head, Scanner, Slot, shape};
use super::with_rows;
use crate::engine::source::Candidates;
use crate::engine::state::{Matching, SkipCosts};
use crate::kernels::tests::Sample;
use crate::kernels::{Kernels, Row, VectorLevel};
use crate::runtime::with_test_arena;
use crate::{Matrix, Problem};

const INF: f64 = f64::INFINITY;

fn check(list: Candidates<'_>, costs: &[f64], price: &[f64]) {
    let values = || costs.iter().zip(price).map(|(cost, price)| cost - price).enumerate();
    assert!(list.pairs().all(|(col, cost)| costs[col] == cost));
    for (col, value) in values() {
        let listed = list.pairs().filter(|pair| pair.0 == col).count();
        assert!(listed == 1 || listed == 0 && value >= list.bound, "column {col}");
    }
    let best = list.best(price);
    if best.value < INF {
        assert_eq!(costs[best.col] - price[best.col], best.value);
        assert!(values().all(|(col, value)| col == best.col || value >= best.second));
    }
}

/// The list's columns and its bound.
fn scanned(sample: &Sample, row: Row<'_>, ceiling: f64, kernels: Kernels) -> (Vec<u32>, f64) {
    let (len, mut head) = (sample.costs.len(), Head::EMPTY);
    let (mut cols, mut costs) = (vec![0; shape(len).0], vec![0.0; shape(len).0]);
    with_test_arena(|mut arena| {
        let slot = Slot { row: 77, head: &mut head, cols: &mut cols, costs: &mut costs };
        let scanner = &mut Scanner::new(len, kernels, &mut arena).unwrap();
        assert!(scanner.fill(slot, sample.priced(row), ceiling));
    });
    cols.truncate(head.len.into());
    let list = Candidates { cols: &cols, costs: &costs[..cols.len()], bound: head.bound };
    check(list, &sample.costs, &sample.price);
    let least = sample.values.iter().copied().fold(INF, f64::min);
    assert!(least > ceiling || list.best(&sample.price).value == least, "the best is not listed");
    (cols, head.bound)
}

#[test]
fn every_level_and_stored_type_gives_one_true_list() {
    let mut rng = Rng::with_seed(1);
    for len in (1..140).chain([500, 2999, 3000, 3001].repeat(3)) {
        let sample = Sample::new(len, &mut rng);
        let ceiling = if rng.bool() { INF } else { sample.limit(&mut rng) };
        let expected = scanned(&sample, Row::Plain(&sample.costs), ceiling, Kernels::default());
        sample.each_row(&mut |row| {
            for kernels in VectorLevel::available().filter_map(VectorLevel::kernels) {
                if kernels.reads_any_type() || matches!(row, Row::Plain(_)) {
                    assert_eq!(scanned(&sample, row, ceiling, kernels), expected);
                }
            }
        });
    }
}

#[test]
fn each_row_keeps_its_own_list_until_all_are_forgotten() {
    let (rows, cols, kernels, mut rng) = (30, 200, Kernels::default(), Rng::with_seed(2));
    let costs: Vec<_> = (0..rows).flat_map(|_| Sample::new(cols, &mut rng).costs).collect();
    let problem = Problem::new(Matrix::row_major(rows, cols, &costs).unwrap());
    with_test_arena(|arena| {
        let view = problem.view(arena.watch()).unwrap();
        with_rows(&view, (1.0, kernels), false, arena, |mut stored, mut arena| {
            let matching = Matching::new(rows, cols, [INF, 0.0].map(SkipCosts::Same), &mut arena)?;
            let mut lists = Lists::new(rows, cols, kernels, &mut arena)?;
            for row in (0..rows).rev() {
                assert_eq!(lists.unlisted(), row + 1);
                lists.rebuild(&mut stored, row, &matching)?;
            }
            // Prices only fall, which leaves the lists true.
            let fallen: Vec<_> = (0..cols).map(|_| -f64::from(rng.u8(..))).collect();
            for (row, costs) in costs.chunks(cols).enumerate() {
                check(lists.of(row), costs, &vec![0.0; cols]);
                check(lists.of(row), costs, &fallen);
            }
            lists.forget();
            assert_eq!(lists.unlisted(), rows);
            Ok(())
        })
        .unwrap();
    });
}
