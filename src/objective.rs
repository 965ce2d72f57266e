//! How many pairs are wanted, or what lines pay to stay out.

#[derive(Clone, Copy, Debug)]
pub(crate) enum Objective<'a, T> {
    Full,
    Partial,
    Fixed(usize),
    FixedAmount(T),
    Limit(T),
    Skips { rows: Option<&'a [T]>, cols: Option<&'a [T]> },
}
