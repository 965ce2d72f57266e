//! How each published method's time grows on Machol and Wien's costs, i x j.
//!
//! The sizes double, so the base-2 logarithm of two neighbouring times' ratio is the exponent.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use hungarian::{Matrix, Method, Problem};

const SIDES: [usize; 4] = [16, 32, 64, 128];

fn growth(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("machol-wien");
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    for method in Method::ALL {
        for side in SIDES {
            let n = side as i64;
            let costs: Vec<i64> = (1..=n).flat_map(|i| (1..=n).map(move |j| i * j)).collect();
            let problem = Problem::new(Matrix::row_major(side, side, &costs).unwrap());
            // The optimum pairs i with n + 1 - i.
            let optimum = n * (n + 1) * (n + 2) / 6;
            group.bench_function(BenchmarkId::new(format!("{method:?}"), side), |bencher| {
                bencher.iter(|| assert_eq!(method.solve(&problem).unwrap().total(), Ok(optimum)));
            });
        }
    }
    group.finish();
}

criterion_group!(benches, growth);
criterion_main!(benches);
