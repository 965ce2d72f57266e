//! The order of a k-d tree: each run of 2^k points that starts at a multiple of 2^k is one cell.

use super::{Cloud, MOST_DIMENSIONS};
use crate::error::Fallible;
use crate::runtime::{Arena, Watch, select};

impl Cloud<'_> {
    /// The points in the order of the tree, and the line of each. Points on a line come out sorted.
    pub fn in_tree_order<'m>(&self, arena: &mut Arena<'m>) -> Fallible<(Cloud<'m>, &'m [u32])> {
        let order = arena.take_with(self.len(), |line| line as u32)?;
        {
            let mut arena = arena.scope();
            let (keys, spare) = (arena.take(self.len(), 0.0)?, arena.take(self.len(), 0)?);
            self.split(order, keys, spare, arena.watch())?;
        }
        let coordinate = |place: usize, axis: usize| self.point(order[place] as usize)[axis];
        Ok((Cloud::new(self.len(), self.dimensions, &coordinate, arena)?, order))
    }

    /// Cuts a cell across its longest side, and then each part. Equal points keep their order.
    fn split(
        &self,
        lines: &mut [u32],
        keys: &mut [f64],
        spare: &mut [u32],
        watch: &Watch,
    ) -> Fallible {
        let len = lines.len();
        if len < 2 {
            return Ok(());
        }
        let axis = self.longest_axis(lines, watch)?;
        let key = |line: u32| self.point(line as usize)[axis];
        for (turn, (out, &line)) in keys.iter_mut().zip(&*lines).enumerate() {
            watch.at_turn(turn)?;
            *out = key(line);
        }
        watch.spend_scattered(len)?;
        let cut = len.next_power_of_two() / 2;
        let border = select(&mut keys[..len], cut);
        let mut ties = keys[..cut].iter().filter(|&&key| key == border).count();
        let (mut lower, mut upper) = (0, 0);
        for turn in 0..len {
            watch.at_turn(turn)?;
            let line = lines[turn];
            let is_tie = (key(line) == border) & (ties > 0);
            let is_lower = (key(line) < border) | is_tie;
            (lines[lower], spare[upper]) = (line, line);
            ties -= usize::from(is_tie);
            (lower, upper) = (lower + usize::from(is_lower), upper + usize::from(!is_lower));
        }
        lines[cut..].copy_from_slice(&spare[..upper]);
        let (lower, upper) = lines.split_at_mut(cut);
        self.split(lower, keys, spare, watch)?;
        self.split(upper, keys, spare, watch)
    }

    fn longest_axis(&self, lines: &[u32], watch: &Watch) -> Fallible<usize> {
        let mut spans = [[f64::INFINITY, f64::NEG_INFINITY]; MOST_DIMENSIONS];
        for (turn, &line) in lines.iter().enumerate() {
            watch.at_turn(turn)?;
            for ([low, high], &along) in spans.iter_mut().zip(self.point(line as usize)) {
                *low = if along < *low { along } else { *low };
                *high = if along > *high { along } else { *high };
            }
        }
        let width = |axis: usize| spans[axis][1] - spans[axis][0];
        Ok((1..self.dimensions)
            .fold(0, |longest, axis| if width(axis) > width(longest) { axis } else { longest }))
    }
}
