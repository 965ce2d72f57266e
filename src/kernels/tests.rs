//! The kernels against plain loops, at every tier and at every length up to a few blocks.

use fastrand::Rng;
use fearless_simd::prelude::*;
use fearless_simd::{Fallback, Simd};

use super::distances::{self, Block};
use super::{BLOCK, LANES, Priced, Row, Vector, VectorLevel, columns, scan, vectorized};
use crate::costs::Rules;

const INF: f64 = f64::INFINITY;

/// Runs `$check` with the token of each level that the CPU has, and with that of plain Rust.
macro_rules! at_every_tier {
    ($simd:ident => $check:expr) => {{
        for kernels in VectorLevel::available().filter_map(VectorLevel::kernels) {
            vectorized!(kernels, $simd => $check);
        }
        let $simd = Fallback::new();
        $check
    }};
}

/// A row of whole numbers, in which infinity forbids, and prices for it.
pub(crate) struct Sample {
    pub costs: Vec<f64>,
    /// Padded as the kernels need.
    pub price: Vec<f64>,
    pub flat: bool,
    /// Each cost less its price.
    pub values: Vec<f64>,
}

impl Sample {
    /// With few ties or many, few forbidden pairs or only such, and prices that are 0, flat or neither.
    pub fn new(len: usize, rng: &mut Rng) -> Self {
        let (levels, forbidden) =
            ([1, 4, 1000][rng.usize(..3)], [0.0, 0.0, 0.1, 0.9, 1.0][rng.usize(..5)]);
        let cost = |_| if rng.f64() < forbidden { INF } else { rng.i32(-levels..levels).into() };
        let costs: Vec<_> = (0..len).map(cost).collect();
        let common = [Some(0.0), Some(-2.5), None][rng.usize(..3)];
        let mut price: Vec<_> =
            (0..len).map(|_| common.unwrap_or(f64::from(rng.i8(-8..=0)) / 2.0)).collect();
        let values = costs.iter().zip(&price).map(|(cost, price)| cost - price).collect();
        price.resize(len.next_multiple_of(LANES), -INF);
        Self { costs, price, flat: common.is_some(), values }
    }

    pub fn priced<C>(&self, costs: C) -> Priced<'_, C> {
        Priced { costs, price: &self.price, flat: self.flat }
    }

    /// Lends `check` the costs in each stored type, minimised and maximised.
    pub fn each_row(&self, check: &mut dyn FnMut(Row<'_>)) {
        for scale in [1.0, -1.0] {
            let (rules, costs) =
                (Rules { maximize: scale < 0.0, nan_forbids: false }, self.costs.iter());
            let signed = costs.map(|cost| cost * scale);
            // Casts saturate, so an infinity becomes the integer that forbids.
            check(Row::new(&Vec::from_iter(signed.clone()), scale, rules));
            check(Row::new(&Vec::from_iter(signed.clone().map(|cost| cost as f32)), scale, rules));
            check(Row::new(&Vec::from_iter(signed.clone().map(|cost| cost as i64)), scale, rules));
            check(Row::new(&Vec::from_iter(signed.map(|cost| cost as i32)), scale, rules));
        }
        let with_nan = self.costs.iter().map(|&cost| if cost == INF { f64::NAN } else { cost });
        check(Row::new(
            &Vec::from_iter(with_nan),
            1.0,
            Rules { maximize: false, nan_forbids: true },
        ));
    }

    /// A finite number that some value equals, or nearly.
    pub fn limit(&self, rng: &mut Rng) -> f64 {
        rng.choice(&self.values).unwrap().min(0.0) + [0.0, -0.25][rng.usize(..2)]
    }

    fn within(&self, limit: f64) -> Vec<u32> {
        (0..self.values.len() as u32).filter(|&col| self.values[col as usize] <= limit).collect()
    }
}

fn each_sample(check: &mut dyn FnMut(&mut Sample, &mut Rng)) {
    let mut rng = Rng::with_seed(1);
    for len in 1..=3 * BLOCK + LANES {
        check(&mut Sample::new(len, &mut rng), &mut rng);
    }
}

fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(INF, f64::min)
}

#[test]
fn every_stored_type_decodes_alike() {
    each_sample(&mut |sample, _| {
        sample.each_row(&mut |row| {
            for kernels in VectorLevel::available().filter_map(VectorLevel::kernels) {
                let mut decoded = vec![f64::NAN; sample.costs.len()];
                kernels.decode(row, &mut decoded);
                assert_eq!(decoded, sample.costs);
            }
        });
    });
}

fn check_scans<S: Simd>(simd: S, sample: &Sample, rng: &mut Rng) {
    let (row, len, limit) =
        (sample.priced(&sample.costs[..]), sample.values.len(), sample.limit(rng));
    let (blocks, expected) = (len.div_ceil(BLOCK), sample.within(limit));
    let (mut minima, mut hits) =
        (vec![Vector::default(); blocks], vec![scan::Hits::default(); blocks]);
    let survey = scan::survey(simd, row, &mut minima);
    assert!(survey.clean);
    assert_eq!(survey.best, least(sample.values.iter().copied()));

    let rank = rng.usize(..2 * LANES);
    let threshold = survey.threshold(simd, rank);
    assert!(threshold == INF || sample.within(threshold).len() > rank);
    // A last block of an odd number of vectors has its classes the other way round.
    if len.div_ceil(LANES).is_multiple_of(2) {
        let class = |first| least(sample.values.iter().copied().skip(first).step_by(2 * LANES));
        let classes = Vec::from_iter((0..2 * LANES).map(class));
        let has_rank = |own: &f64| classes.iter().filter(|&other| other <= own).count() > rank;
        assert_eq!(threshold, least(classes.iter().copied().filter(has_rank)));
    }

    for room in [expected.len(), expected.len().saturating_sub(1)] {
        let (mut cols, fits) = (vec![u32::MAX; room], (room == expected.len()).then_some(room));
        assert_eq!(scan::collect(simd, row, (&minima, &mut hits), limit, &mut cols), fits);
        assert!(fits.is_none() || cols == expected);
        cols.fill(u32::MAX);
        assert_eq!(scan::filter(simd, row, &mut hits, limit, &mut cols), fits);
        assert!(fits.is_none() || cols == expected);
    }

    let (start, mut offered) = (rng.usize(..len), Vec::new());
    let found = scan::find(simd, row, &minima, (limit, start), |col| {
        offered.push(col as u32);
        false
    });
    let (before, after) =
        expected.split_at(expected.partition_point(|&col| (col as usize) < start));
    assert_eq!((found, offered), (None, [after, before].concat()));
}

/// The other stored types take long to compile, and are left to the tests of the candidate lists.
#[test]
fn scans_find_the_columns_within_a_limit() {
    each_sample(&mut |sample, rng| at_every_tier!(simd => check_scans(simd, sample, rng)));
}

fn check_short<S: Simd>(simd: S, sample: &Sample) {
    let best = scan::best_of_short(simd, &sample.costs, &sample.price);
    assert!(best.clean);
    assert_eq!(best.value, least(sample.values.iter().copied()));
    assert!(best.value == INF || sample.values[best.col] == best.value);
}

#[test]
fn a_short_row_gives_its_best_value() {
    each_sample(&mut |sample, _| at_every_tier!(simd => check_short(simd, sample)));
}

fn check_marks<S: Simd>(simd: S, sample: &Sample, rng: &mut Rng) {
    let (row, distance) = (Priced::new(&sample.costs[..], &sample.price), sample.limit(rng));
    let mut blocks = vec![Block::UNREACHED; sample.costs.len().div_ceil(BLOCK)];
    for (index, block) in blocks.iter_mut().enumerate() {
        block.relax(simd, row, index, 0.0, 0);
    }
    let mut marks = vec![0; blocks.len()];
    let bound = distances::mark_near(simd, &blocks, row, distance, &mut marks);
    let marked =
        (0..marks.len() * BLOCK).filter(|col| marks[col / BLOCK] >> (col % BLOCK) & 1 == 1);
    assert!(bound > distance);
    assert_eq!(Vec::from_iter(marked.map(|col| col as u32)), sample.within(bound.next_down()));
}

#[test]
fn marks_are_the_columns_under_a_bound_beyond_the_search() {
    each_sample(&mut |sample, rng| at_every_tier!(simd => check_marks(simd, sample, rng)));
}

fn check_invalid<S: Simd>(simd: S, sample: &Sample, invalid: usize) {
    let (row, len) = (sample.priced(&sample.costs[..]), sample.costs.len());
    let (blocks, mut cols) = (len.div_ceil(BLOCK), vec![0; len + LANES]);
    assert!(!scan::survey(simd, row, &mut vec![Vector::default(); blocks]).clean);
    assert!(!scan::best_of_short(simd, &sample.costs, &sample.price).clean);
    let found = scan::filter(simd, row, &mut vec![scan::Hits::default(); blocks], -1e9, &mut cols);
    assert!(cols[..found.unwrap()].contains(&(invalid as u32)));
}

#[test]
fn an_invalid_cost_is_noticed() {
    each_sample(&mut |sample, rng| {
        for col in [0, rng.usize(..sample.costs.len()), sample.costs.len() - 1] {
            for invalid in [f64::NAN, -INF] {
                let valid = std::mem::replace(&mut sample.costs[col], invalid);
                at_every_tier!(simd => check_invalid(simd, sample, col));
                sample.costs[col] = valid;
            }
        }
    });
}

fn check_columns<S: Simd>(simd: S, sample: &Sample, limit: f64) {
    let (row, len) = (sample.priced(&sample.costs[..]), sample.costs.len());
    let mut capped = sample.price.clone();
    columns::cap_prices(simd, &sample.costs, limit, &mut capped);
    for (col, (&capped, &price)) in capped.iter().zip(&sample.price).enumerate() {
        assert_eq!(capped, price.min(sample.costs.get(col).unwrap_or(&INF) - limit));
    }

    let key = |col: usize| ((col + len) * 7 % 31) as f64;
    let (mut keys, within) = (Vec::from_iter((0..capped.len()).map(key)), sample.within(limit));
    let expected = least(within.iter().map(|&col| key(col as usize)));
    assert_eq!(columns::least_where_within(simd, row, limit, &keys), expected);
    columns::add_where_within(simd, row, limit, 1.0, &mut keys);
    for (col, &raised) in keys.iter().enumerate() {
        assert_eq!(raised, key(col) + f64::from(within.contains(&(col as u32))));
    }
}

#[test]
fn column_figures_follow_a_row() {
    each_sample(&mut |sample, rng| {
        at_every_tier!(simd => check_columns(simd, sample, sample.limit(rng)));
    });
}

/// A few steps of Dijkstra's method in a row's last block. A settled column has no distance.
fn check_search<S: Simd>(simd: S, len: usize, rng: &mut Rng) {
    let (number, mut block) = ((len - 1) / BLOCK, Block::UNREACHED);
    let mut labels = vec![Some((INF, 0)); len - number * BLOCK];
    let nearest =
        |labels: &[Option<(f64, u32)>]| least(labels.iter().flatten().map(|label| label.0));
    for via in 1..5 {
        let (sample, offset) = (Sample::new(len, rng), f64::from(via));
        for (label, value) in labels.iter_mut().zip(&sample.values[number * BLOCK..]) {
            *label =
                label.map(|old| if value + offset < old.0 { (value + offset, via) } else { old });
        }
        let row = sample.priced(&sample.costs[..]);
        let distance = block.relax(simd, row, number, offset, via).reduce_min();
        assert_eq!(distance, nearest(&labels));
        for (col, &label) in labels.iter().enumerate() {
            assert_eq!(
                Some((*block.distance(col), block.via(col))).filter(|l| !l.0.is_nan()),
                label
            );
        }
        if distance < INF {
            let vectors = labels.len().div_ceil(LANES);
            let mut open = Vec::from_iter(labels.iter().map(|label| label.map_or(INF, |l| l.0)));
            open.resize(vectors * LANES, INF);
            let (mask, rest) = block.settle(simd, vectors, distance);
            assert_eq!(distances::least(simd, &open), distance);
            assert_eq!(distances::equal(simd, &open, distance), mask);
            assert!(super::bits(mask).eq((0..open.len()).filter(|&col| open[col] == distance)));
            super::bits(mask).for_each(|col| labels[col] = None);
            assert_eq!(rest.reduce_min(), nearest(&labels));
        }
    }
}

#[test]
fn distances_are_relaxed_and_settled() {
    let mut rng = Rng::with_seed(2);
    for len in 1..=2 * BLOCK {
        at_every_tier!(simd => check_search(simd, len, &mut rng));
    }
}
