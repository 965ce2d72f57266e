//! Bidding that threads can share, with the same result for any number of them.
//!
//! Each round divides the columns into *regions* around a few of the free rows. Within a region rows bid
//! one after another, and see the other regions' prices as they were when the round began. Prices only
//! fall, so that can make a bid timid, but never wrong. A row that wants another region's column waits
//! for the next round, whose borders lie elsewhere.

use super::lists::{DealtLists, Lists};
use crate::engine::state::{FREE, Matching, partner};
use crate::error::{Fallible, Stop};
use crate::geometry::{Cloud, Found, MOST_THREADS};
use crate::runtime::{Arena, Dealt, Rounds, Stack, Watch, Work, share_rounds};

const REGIONS: usize = MOST_THREADS;

/// With fewer rows, rounds are too short to be worth planning.
const FEWEST_ROWS: usize = if cfg!(fuzzing) { 64 } else { 8192 };

/// A region is made of whole *blocks*, which are cells of the tree.
const MOST_BLOCKS: usize = 512;

/// In a round, a region may work as long as a bid for one row in this many takes, and no longer than
/// the second does. In more, the row at its centre would often stray over the border.
const ONE_IN: usize = 128;
const MOST_BIDS: usize = 4096;
const DISTANCES_PER_BID: usize = 16;

/// A row's list is fetched this many bids before its turn.
const LOOKAHEAD: usize = 4;

/// As for [`Market::bid`](crate::engine::auction::Market::bid).
#[derive(Clone, Copy)]
pub(in crate::engine) struct Terms {
    pub epsilon: f64,
    pub tolerance: f64,
    pub most_drop: f64,
}

/// A free row, and a column near those that it wants.
#[derive(Clone, Copy)]
struct Bidder {
    row: u32,
    near: u32,
}

struct Region<'m> {
    has_block: &'m mut [bool],
    bidders: Stack<'m, Bidder>,
    /// Columns with their new prices, in order.
    changes: Stack<'m, (u32, f64)>,
    bids: usize,
    distances: usize,
    is_stuck: bool,
}

/// What a thread works on. Between tasks, all have the prices with which the round began.
struct Desk<'m> {
    price: &'m mut [f64],
    found: Found<'m>,
}

pub(in crate::engine) struct Regions<'m> {
    holders: &'m mut [u32],
    schedule: Schedule<'m>,
}

struct Schedule<'m> {
    cols: Cloud<'m>,
    /// A block has 2^shift columns.
    shift: u32,
    quota: usize,
    /// A ring.
    waiting: &'m mut [Bidder],
    first: usize,
    len: usize,
    regions: [Option<Region<'m>>; REGIONS],
    unclaimed: usize,
    desks: [Option<Desk<'m>>; MOST_THREADS],
    /// The threads are joined once so few rows wait, or so much more is done.
    left: usize,
    bids_left: usize,
    distances_left: usize,
    bids: usize,
    distances: usize,
    is_stuck: bool,
}

impl<'m> Regions<'m> {
    /// `None` where rows depend on more than their neighbours: on the dummy node, or on twins' lists.
    pub(super) fn new(
        lists: &Lists<'_>,
        cols: Cloud<'m>,
        matching: &Matching<'_, f64>,
        arena: &mut Arena<'m>,
    ) -> Fallible<Option<Self>> {
        let count = cols.len();
        if count < FEWEST_ROWS || !matching.is_perfect() || lists.are_mostly_twins() {
            return Ok(None);
        }
        let shift = count.div_ceil(MOST_BLOCKS).next_power_of_two().ilog2();
        let quota = count.div_ceil(ONE_IN).min(MOST_BIDS);
        let (mut regions, mut desks) = ([const { None }; REGIONS], [const { None }; MOST_THREADS]);
        for region in &mut regions {
            *region = Some(Region {
                has_block: arena.take(count.div_ceil(1 << shift), false)?,
                bidders: arena.stack(quota * REGIONS / 2)?,
                changes: arena.stack(quota)?,
                bids: 0,
                distances: 0,
                is_stuck: false,
            });
        }
        for desk in desks.iter_mut().take(lists.threads) {
            let price = arena.take(matching.price().len(), 0.0)?;
            *desk = Some(Desk { price, found: Found::new(lists.length, arena)? });
        }
        let schedule = Schedule {
            waiting: arena.take(count, Bidder { row: 0, near: 0 })?,
            cols,
            shift,
            quota,
            regions,
            desks,
            first: 0,
            len: 0,
            unclaimed: 0,
            left: 0,
            bids_left: 0,
            distances_left: 0,
            bids: 0,
            distances: 0,
            is_stuck: false,
        };
        Ok(Some(Self { holders: arena.take(count, FREE)?, schedule }))
    }

    /// Bids until at most `left` rows are free, or `window` gives no terms for the next `bids`.
    pub(super) fn bid(
        &mut self,
        lists: &mut Lists<'_>,
        matching: &mut Matching<'_, f64>,
        [left, bids]: [usize; 2],
        window: &mut dyn FnMut() -> Option<Terms>,
    ) -> Fallible {
        let (Self { holders, schedule }, watch) = (self, lists.watch);
        holders.copy_from_slice(matching.row_of_col());
        schedule
            .desks
            .iter_mut()
            .flatten()
            .for_each(|desk| desk.price.copy_from_slice(matching.price()));
        schedule.len = 0;
        for (row, _) in matching.col_of_row().iter().enumerate().filter(|row| *row.1 == FREE) {
            watch.at_turn(row)?;
            let near = lists.of(row).cols.first().copied().unwrap_or_default();
            schedule.push(Bidder { row: row as u32, near });
        }
        let (threads, limits) = (lists.threads.min(MOST_THREADS), (schedule.shift, schedule.quota));
        while schedule.len > left
            && let Some(terms) = window()
        {
            (schedule.left, schedule.bids_left) = (left, bids);
            while schedule.len > left && schedule.bids_left > 0 {
                watch.set_progress(holders.len() - schedule.len, holders.len());
                schedule.distances_left = lists.distances_until_raise();
                let (dealt, holders) = (lists.dealt(), Dealt::new(holders));
                share_rounds(schedule, threads, watch, &|(_, region, desk), watch| {
                    region.bid(desk, (&dealt, &holders), terms, limits, watch)
                })?;
                if schedule.is_stuck {
                    return Err(Stop::Infeasible);
                }
                watch.count(Work::Bids, std::mem::take(&mut schedule.bids));
                lists.keep_up(std::mem::take(&mut schedule.distances), schedule.price())?;
            }
        }
        let is_open = matching.open_with(schedule.price());
        debug_assert!(is_open, "the problem is square");
        for (col, &holder) in holders.iter().enumerate() {
            watch.at_turn(col)?;
            if let Some(row) = partner(holder) {
                matching.assign(row, col, lists.tree.cols.cost(lists.rows.point(row), col));
            }
        }
        Ok(())
    }
}

impl Schedule<'_> {
    fn price(&self) -> &[f64] {
        self.desks[0].as_ref().map_or(&[], |desk| desk.price)
    }

    #[inline(always)]
    fn place(&self, ahead: usize) -> usize {
        let at = self.first + ahead;
        if at < self.waiting.len() { at } else { at - self.waiting.len() }
    }

    #[inline(always)]
    fn push(&mut self, bidder: Bidder) {
        self.waiting[self.place(self.len)] = bidder;
        self.len += 1;
    }

    /// Publishes the last round's prices, and queues the rows that it left free.
    fn gather(&mut self) {
        for at in 0..REGIONS {
            let Some(mut region) = self.regions[at].take() else { continue };
            for desk in self.desks.iter_mut().flatten() {
                region.changes.iter().for_each(|&(col, price)| desk.price[col as usize] = price);
            }
            region.bidders.iter().for_each(|&bidder| self.push(bidder));
            region.changes.clear();
            region.bidders.clear();
            self.bids_left = self.bids_left.saturating_sub(region.bids);
            self.bids += std::mem::take(&mut region.bids);
            self.distances += std::mem::take(&mut region.distances);
            self.is_stuck |= region.is_stuck;
            self.regions[at] = Some(region);
        }
    }

    /// Gives each block to the nearest of the centres, and the first `batch` rows to their blocks' regions.
    fn divide(&mut self, batch: usize) {
        let (count, cols, shift) = (batch.min(REGIONS), self.cols, self.shift);
        let middle =
            |block: usize| cols.point((cols.len() - 1).min((block << shift) + (1 << shift) / 2));
        let centres: [_; REGIONS] = std::array::from_fn(|region| {
            let ahead = (2 * (region % count) + 1) * batch / (2 * count);
            middle(self.waiting[self.place(ahead)].near as usize >> shift)
        });
        let mut region_of = [0; MOST_BLOCKS];
        let blocks = if count > 1 { cols.len().div_ceil(1 << shift) } else { 0 };
        for (block, nearest) in region_of[..blocks].iter_mut().enumerate() {
            let (point, mut least) = (middle(block), f64::INFINITY);
            for (region, centre) in centres[..count].iter().enumerate() {
                let square: f64 = point.iter().zip(*centre).map(|(a, b)| (a - b) * (a - b)).sum();
                (least, *nearest) =
                    if square < least { (square, region as u8) } else { (least, *nearest) };
            }
        }
        for (at, region) in self.regions[..count].iter_mut().flatten().enumerate() {
            region
                .has_block
                .iter_mut()
                .zip(&region_of)
                .for_each(|(has, &of)| *has = of == at as u8);
        }
        for ahead in 0..batch {
            let bidder = self.waiting[self.place(ahead)];
            if let Some(region) =
                &mut self.regions[region_of[bidder.near as usize >> shift] as usize]
            {
                region.bidders.push(bidder);
            }
        }
        (self.first, self.len, self.unclaimed) = (self.place(batch), self.len - batch, count);
    }
}

impl<'m> Rounds for Schedule<'m> {
    type Task = (usize, Region<'m>, Desk<'m>);

    fn plan(&mut self) -> bool {
        self.gather();
        let has_room = self.bids_left > 0 && self.distances < self.distances_left;
        let goes_on = has_room && self.len > self.left && !self.is_stuck;
        if goes_on {
            self.divide(self.len.min(self.quota * REGIONS / 2));
        }
        goes_on
    }

    fn claim(&mut self, thread: usize) -> Option<Self::Task> {
        self.unclaimed = self.unclaimed.checked_sub(1)?;
        Some((self.unclaimed, self.regions[self.unclaimed].take()?, self.desks[thread].take()?))
    }

    fn hand_in(&mut self, thread: usize, (at, region, desk): Self::Task) {
        (self.regions[at], self.desks[thread]) = (Some(region), Some(desk));
    }
}

impl Region<'_> {
    fn bid(
        &mut self,
        Desk { price, found }: &mut Desk<'_>,
        (lists, holders): (&DealtLists<'_>, &Dealt<'_, u32>),
        Terms { epsilon, tolerance, most_drop }: Terms,
        (shift, quota): (u32, usize),
        watch: &Watch,
    ) -> Fallible {
        // Those before `first` wait for another round. Those from there on take turns.
        let (mut first, mut at) = (0, 0);
        while first < self.bidders.len() && self.bids + self.distances / DISTANCES_PER_BID < quota {
            at = if at < self.bidders.len() { at } else { first };
            self.bidders.get(at + LOOKAHEAD).inspect(|later| lists.prefetch(later.row as usize));
            let row = self.bidders[at].row;
            // SAFETY: a row is free in one region, or else holds one column, which is in one region.
            let (best, distances) =
                unsafe { lists.best_within(tolerance, row as usize, price, found) };
            watch.spend_scattered(distances + DISTANCES_PER_BID)?;
            (self.bids, self.distances) = (self.bids + 1, self.distances + distances);
            let (col, near) = (best.col, best.col as u32);
            self.is_stuck |= best.value == f64::INFINITY;
            if !self.has_block[col >> shift] {
                self.bidders[at].near = near;
                self.bidders.swap(first, at);
                (first, at) = (first + 1, at + 1);
                continue;
            }
            self.changes.push((near, price[col]));
            price[col] -= (best.second - best.value).max(0.0).min(most_drop) + epsilon;
            // SAFETY: the column is in this region alone.
            let row = std::mem::replace(unsafe { &mut holders.part(col..col + 1)[0] }, row);
            if row == FREE {
                let last = self.bidders.len() - 1;
                self.bidders.swap(at, last);
                self.bidders.pop();
            } else {
                lists.prefetch(row as usize);
                (self.bidders[at], at) = (Bidder { row, near }, at + 1);
            }
        }
        // The desk gets its old prices back, and the changes their new ones.
        for (col, other) in self.changes.iter_mut().rev() {
            std::mem::swap(&mut price[*col as usize], other);
        }
        Ok(())
    }
}
