//! A case's amounts, right or wrong.

use crate::source::{Kind, Source};

#[derive(Debug)]
pub struct Amounts {
    /// The rows', and the columns'.
    pub given: [Vec<u64>; 2],
    pub fixed: u64,
}

/// Amounts are wide, and maximising leaves their sign alone.
pub fn kind(integer: bool) -> Kind {
    Kind { integer, narrow: false, maximize: false }
}

fn value(amount: u64, integer: bool) -> f64 {
    if integer { amount as i64 as f64 } else { f64::from_bits(amount) }
}

pub fn is_valid(amount: u64, integer: bool) -> bool {
    (0.0..f64::INFINITY).contains(&value(amount, integer))
}

impl Amounts {
    pub fn new(source: &mut Source<'_>, shape: [usize; 2], integer: bool) -> Self {
        let scales = if integer { [3.0, 1e9, 1e18] } else { [1e-30, 1e-320, 1e307] };
        let scale = scales.get(source.below(9)).copied().unwrap_or(1.0);
        let family = source.below(8);
        let mut given = [0, 1].map(|side| {
            let family = if source.one_in(4) { source.below(8) } else { family };
            Self::of_side(source, [shape[side], shape[1 - side]], family, scale, integer)
        });
        if source.one_in(4) {
            // Equal partial sums make a plan degenerate.
            let [rows, cols] = &mut given;
            rows.iter().zip(cols.iter_mut().rev()).for_each(|(row, col)| *col = *row);
        }
        while let amounts = &mut given[source.below(2)]
            && !amounts.is_empty()
            && source.one_in(10)
        {
            let at = source.below(amounts.len());
            amounts[at] = source.number(kind(integer));
        }
        let sum = |side: &Vec<u64>| side.iter().map(|&each| value(each, integer)).sum::<f64>();
        let most = sum(&given[0]).min(sum(&given[1]));
        let share = [1.0, 0.5, 0.1, 0.9, 1e-20, 0.0, 1.0 + 1e-15, 1.0 + 1e-9].get(source.below(9));
        let fixed = match share {
            Some(share) => kind(integer).store(share * most),
            None => source.number(kind(integer)),
        };
        Self { given, fixed }
    }

    fn of_side(
        source: &mut Source<'_>,
        [lines, others]: [usize; 2],
        family: usize,
        scale: f64,
        integer: bool,
    ) -> Vec<u64> {
        let kind = kind(integer);
        let weight = |source: &mut Source<'_>| match family {
            0 => 1.0,
            1 => others as f64,
            2 => source.below(4) as f64,
            3 | 4 => f64::from(source.byte()),
            5 if integer => (source.below(40) as f64).exp2(),
            5 => 0.1_f64.powi(source.below(31) as i32),
            _ => 1.0 + source.below(9) as f64,
        };
        let weights: Vec<_> = (0..lines).map(|_| weight(source)).collect();
        let is_histogram = !integer && matches!(family, 1 | 3 | 4 | 5);
        let sum = if is_histogram { weights.iter().sum::<f64>().max(1e-40) } else { 1.0 };
        let amount = |weight: &f64| match family {
            4 => kind.store(f64::from((weight / sum) as f32) * scale),
            7 => Some(source.number(kind)).filter(|&any| is_valid(any, integer)).unwrap_or(0),
            _ => kind.store(weight / sum * scale),
        };
        weights.iter().map(amount).collect()
    }
}
