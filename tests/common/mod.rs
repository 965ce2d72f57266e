//! Problems, their storage forms, and oracles that share no code with the library.

pub mod certificate;
pub mod exhaustive;
pub mod families;
pub mod forms;
pub mod instance;
pub mod number;
pub mod small;

use std::num::NonZeroUsize;
use std::time::Duration;

use hungarian::Solver;

/// Far beyond what any test needs, even under emulation. It turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(300);

pub fn solver() -> Solver<'static> {
    let mut solver = Solver::new();
    solver.set_time_limit(Some(PATIENCE));
    solver
}

pub fn solver_with_threads(threads: usize) -> Solver<'static> {
    let mut solver = solver();
    solver.set_threads(NonZeroUsize::new(threads).unwrap()).unwrap();
    solver
}

/// Runs `check`, and prints `context` if it panics.
pub fn in_context<R>(context: impl Fn() -> String, check: impl FnOnce() -> R) -> R {
    struct Guard<F: Fn() -> String>(F);

    impl<F: Fn() -> String> Drop for Guard<F> {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("  in: {}", self.0());
            }
        }
    }

    let _guard = Guard(context);
    check()
}

/// Makes the tests `name::f64` and `name::i64` of each generic function `name`.
macro_rules! for_both_types {
    ($($name:ident),* $(,)?) => {$(
        mod $name {
            #[test]
            fn f64() {
                super::$name::<f64>();
            }

            #[test]
            fn i64() {
                super::$name::<i64>();
            }
        }
    )*};
}
pub(crate) use for_both_types;
