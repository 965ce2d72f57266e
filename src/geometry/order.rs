//! The order of a k-d tree: each run of 2^k points that starts at a multiple of 2^k is one cell.

use std::sync::{Mutex, PoisonError};

use super::{Axes, Cloud, MOST_DIMENSIONS};
use crate::error::Fallible;
use crate::runtime::{Arena, Watch, select, share_work};

impl Cloud<'_> {
    /// The points in the order of the tree, and the line of each. Points on a line come out sorted.
    pub fn in_tree_order<'m>(&self, arena: &mut Arena<'m>) -> Fallible<(Cloud<'m>, &'m [u32])> {
        let [ordered] = Self::all_in_tree_order([*self], None, 1, arena)?;
        Ok(ordered)
    }

    /// The same for several clouds, which threads can share. Cells are shorter along the axes of more weight.
    pub fn all_in_tree_order<'m, const N: usize>(
        clouds: [Self; N],
        weights: Option<Axes>,
        threads: usize,
        arena: &mut Arena<'m>,
    ) -> Fallible<[(Cloud<'m>, &'m [u32]); N]> {
        let (weights, mut orders) =
            (weights.unwrap_or([1.0; MOST_DIMENSIONS]), [(); N].map(|()| &mut [][..]));
        for (order, cloud) in orders.iter_mut().zip(clouds) {
            *order = arena.take_with(cloud.len(), |line| line as u32)?;
        }
        {
            let (mut arena, mut tasks) = (arena.scope(), [const { None }; N]);
            for ((task, order), cloud) in tasks.iter_mut().zip(&mut orders).zip(clouds) {
                *task = Some((
                    cloud,
                    order,
                    arena.take(cloud.len(), 0.0)?,
                    arena.take(cloud.len(), 0)?,
                ));
            }
            let (queue, watch) = (Mutex::new(tasks.iter_mut().flatten()), arena.watch());
            let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
            let work = |watch: &Watch| {
                while let Some((cloud, order, keys, spare)) = next() {
                    let _ = cloud.split(order, &weights, keys, spare, watch);
                }
            };
            let helper_watch = watch.for_helpers();
            share_work(threads.clamp(1, N) - 1, &|| work(&helper_watch()), watch, &mut || {
                work(watch)
            });
            watch.check()?;
        }
        let mut ordered = [(Cloud { dimensions: 0, coordinates: &[] }, &[][..]); N];
        for ((ordered, order), cloud) in ordered.iter_mut().zip(orders).zip(clouds) {
            let coordinate = |place: usize, axis: usize| cloud.point(order[place] as usize)[axis];
            *ordered = (Cloud::new(cloud.len(), cloud.dimensions, &coordinate, arena)?, &*order);
        }
        Ok(ordered)
    }

    /// Cuts a cell across its longest side, and then each part. Equal points keep their order.
    fn split(
        &self,
        lines: &mut [u32],
        weights: &Axes,
        keys: &mut [f64],
        spare: &mut [u32],
        watch: &Watch,
    ) -> Fallible {
        let len = lines.len();
        if len < 2 {
            return Ok(());
        }
        let axis = self.longest_axis(lines, weights, watch)?;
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
        self.split(lower, weights, keys, spare, watch)?;
        self.split(upper, weights, keys, spare, watch)
    }

    fn longest_axis(&self, lines: &[u32], weights: &Axes, watch: &Watch) -> Fallible<usize> {
        let mut spans = [[f64::INFINITY, f64::NEG_INFINITY]; MOST_DIMENSIONS];
        for (turn, &line) in lines.iter().enumerate() {
            watch.at_turn(turn)?;
            for ([low, high], &along) in spans.iter_mut().zip(self.point(line as usize)) {
                *low = if along < *low { along } else { *low };
                *high = if along > *high { along } else { *high };
            }
        }
        let width = |axis: usize| (spans[axis][1] - spans[axis][0]) * weights[axis];
        Ok((1..self.dimensions)
            .fold(0, |longest, axis| if width(axis) > width(longest) { axis } else { longest }))
    }
}
