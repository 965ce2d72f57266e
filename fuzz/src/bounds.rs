//! A case's capacities, right or wrong.

use crate::source::Source;

/// For the rows and then the columns: the minima and the maxima, where they are given.
#[derive(Debug, Default)]
pub struct Bounds(pub [[Option<Vec<i64>>; 2]; 2]);

impl Bounds {
    pub fn new(source: &mut Source<'_>, shape: [usize; 2]) -> Self {
        let per_line = 1 + source.below(4);
        let pairs = per_line * shape[0].max(shape[1]);
        // Choosing most cells of a large matrix would take minutes in the widest arithmetic.
        let most = if shape[0].min(shape[1]) > 70 { 12 } else { i64::MAX };
        let mut bounds = Self([0, 1].map(|side| Self::of_side(source, shape[side], pairs, most)));
        if let Some(numbers) = &mut bounds.0[source.below(2)][source.below(2)]
            && !numbers.is_empty()
            && source.one_in(12)
        {
            let at = source.below(numbers.len());
            numbers[at] = [-1, i64::MIN, i64::MAX, 1 << 32, 2, 6][source.below(6)];
        }
        bounds
    }

    /// About `pairs` places in all, unless the side is plain or unlimited.
    fn of_side(
        source: &mut Source<'_>,
        lines: usize,
        pairs: usize,
        most: i64,
    ) -> [Option<Vec<i64>>; 2] {
        let share = pairs.div_ceil(lines.max(1)) / (1 + source.below(3));
        let (of_minima, of_maxima) = (source.below(8), source.below(7));
        let maximum = |_| match of_maxima {
            0 | 1 => 1,
            2 => share as i64,
            3 | 4 => source.below(2 * share + 2) as i64,
            5 => [0, 1, 1, 2, 1 << 32, i64::MAX][source.below(6)],
            _ => i64::MAX,
        };
        let maxima: Vec<_> = (0..lines).map(maximum).map(|maximum| maximum.min(most)).collect();
        let minimum = |&maximum: &i64| {
            maximum.min(match of_minima {
                0..4 => 0,
                4 => source.one_in(4).into(),
                5 => source.below(share / 2 + 2) as i64,
                6 => share.div_ceil(2) as i64,
                _ => share as i64,
            })
        };
        let minima = maxima.iter().map(minimum).collect();
        [(of_minima > 0).then_some(minima), (of_maxima > 0).then_some(maxima)]
    }

    /// The least and the most, as given.
    pub fn of(&self, side: usize, line: usize) -> [i64; 2] {
        [0, 1].map(|end| self.0[side][end].as_ref().map_or(end as i64, |numbers| numbers[line]))
    }

    pub fn pointers(&self) -> [[*const i64; 2]; 2] {
        let pointer = |given: &Option<Vec<_>>| given.as_ref().map_or(std::ptr::null(), Vec::as_ptr);
        self.0.each_ref().map(|side| side.each_ref().map(pointer))
    }
}
