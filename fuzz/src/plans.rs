//! Whether the outputs of a well-formed call with amounts keep the library's promises.
//!
//! Every number is made a whole multiple of its type's least step, so nothing here is rounded.

use std::collections::BTreeMap;
use std::ffi::c_int;

use num_bigint::BigInt;

use crate::abi::{FIXED_AMOUNT, INFEASIBLE, OK, OVERFLOW};
use crate::amounts::{self, Amounts};
use crate::case::{Call, Case};
use crate::meaning::{Binary, Count, Statement};
use crate::oracle::Whole;
use crate::outputs::Outputs;
use crate::transport::Network;

/// The longest side that is solved again.
const FEW: usize = 7;

/// The promised 1e-11 for costs and 1e-12 for amounts, rounded up to 2^-these.
const COST_BITS: u32 = 36;
const AMOUNT_BITS: u32 = 39;

/// The least float is 2^-this.
const FLOAT_STEP: i32 = 1074;

/// In each pair of fields, the rows' comes first.
struct Judge<'a> {
    case: &'a Case,
    statement: &'a Statement,
    /// A step is 2^-this.
    step: i32,
    given: [Vec<BigInt>; 2],
    /// The most that is to be moved, unless the fees decide.
    wanted: Option<BigInt>,
}

#[derive(Default)]
struct Plan {
    of_lines: [Vec<BigInt>; 2],
    moved: BigInt,
    /// The sums of cost x amount, and of its size.
    total: BigInt,
    size: BigInt,
}

pub fn judge(
    case: &Case,
    amounts: &Amounts,
    statement: &Statement,
    outputs: &Outputs,
    status: c_int,
) {
    let judge = Judge::new(case, amounts, statement);
    let is_small = case.shape.iter().all(|&side| side <= FEW);
    let optimum = (is_small && case.call != Call::Cover).then(|| judge.optimum());
    if status == INFEASIBLE {
        assert!(case.call != Call::Cover && statement.count != Count::Most, "it is feasible");
        let is_short = |(_, _, missing): (_, _, BigInt)| missing > BigInt::ZERO;
        return assert!(optimum.is_none_or(is_short), "it is feasible");
    }
    assert!(status == OK || status == OVERFLOW, "status {status}");
    let plan = judge.plan(outputs);
    let fits = [
        judge.sum_fits(
            &plan.total,
            &plan.size,
            judge.step,
            Binary::of(outputs.totals[0], case.kind),
            status,
        ),
        judge.sum_fits(&plan.moved, &plan.moved, 0, judge.binary(outputs.moved), status),
    ];
    assert!(status == OK || fits.contains(&false) || case.wants_duals, "nothing overflows");
    if case.call == Call::Cover {
        return judge.cover(&plan, outputs);
    }
    judge.keeps_the_amounts(&plan);
    if let Some((moved, objective, _)) = optimum {
        judge.is_best(&plan, moved, objective);
    }
}

impl<'a> Judge<'a> {
    fn new(case: &'a Case, amounts: &Amounts, statement: &'a Statement) -> Self {
        let step = if case.kind.integer { 0 } else { FLOAT_STEP };
        let mut judge = Self { case, statement, step, given: Default::default(), wanted: None };
        let amount = |&bits: &u64| judge.whole(judge.binary(bits));
        let given =
            amounts.given.each_ref().map(|side| side.iter().map(amount).collect::<Vec<_>>());
        judge.wanted = match statement.count {
            Count::Free => None,
            _ if case.has(FIXED_AMOUNT) => Some(amount(&amounts.fixed)),
            _ => given.iter().map(|side| side.iter().sum()).min(),
        };
        Self { given, ..judge }
    }

    fn binary(&self, amount: u64) -> Binary {
        Binary::of(amount, amounts::kind(self.case.kind.integer))
    }

    fn whole(&self, Binary { mantissa, exponent }: Binary) -> BigInt {
        BigInt::from(mantissa) << (exponent + self.step).max(0)
    }

    /// 2^-`bits` of a size, or nothing for integers.
    fn share(&self, size: &BigInt, bits: u32) -> BigInt {
        if self.case.kind.integer { BigInt::ZERO } else { size >> bits }
    }

    fn must_be_full(&self, side: usize, line: usize) -> bool {
        self.statement.bounds[side][line][0] > 0
    }

    fn pairs(&self) -> Vec<(usize, usize, BigInt)> {
        self.statement.pairs.iter().map(|&(row, col, cost)| (row, col, self.whole(cost))).collect()
    }

    /// More than the cost and the fees along any path.
    fn reach(&self) -> BigInt {
        let costs = self.statement.pairs.iter().map(|pair| &pair.2);
        let numbers = costs.chain(self.statement.fees.iter().flatten());
        numbers.map(|&number| self.whole(number).size()).max().unwrap_or_default() * (4 * FEW + 4)
            + 1
    }

    /// What is moved, the cost less the fees that it saves, and how much more had to be moved.
    fn optimum(&self) -> (BigInt, BigInt, BigInt) {
        let reach = self.reach();
        let line = |side: usize, line: usize| {
            let fee = self.whole(self.statement.fees[side][line]);
            let gain = if self.must_be_full(side, line) { reach.clone() } else { fee };
            [self.given[side][line].clone(), gain]
        };
        let lines =
            [0, 1].map(|side| (0..self.case.shape[side]).map(|at| line(side, at)).collect());
        let mut network = Network::new(lines, &self.pairs());
        let [moved, mut objective] = network.send(self.wanted.as_ref());
        let mut missing = self.wanted.as_ref().map_or(BigInt::ZERO, |wanted| wanted - &moved);
        for ((side, line), room) in self.lines().zip(network.rooms()) {
            if self.must_be_full(side, line) {
                objective += (&self.given[side][line] - room) * &reach;
                missing += room;
            }
        }
        (moved, objective, missing)
    }

    fn lines(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..2).flat_map(|side| (0..self.case.shape[side]).map(move |line| (side, line)))
    }

    fn plan(&self, outputs: &Outputs) -> Plan {
        let ends = |at: usize| {
            outputs.list.each_ref().map(|lines| (lines[at] - self.case.base()) as usize)
        };
        let pairs: Vec<_> = (0..outputs.count as usize).map(ends).collect();
        assert!(pairs.is_sorted_by(|a, b| a < b), "the list is out of order");
        let mut costs = BTreeMap::<_, Vec<_>>::new();
        for &(row, col, cost) in &self.statement.pairs {
            if pairs.binary_search(&[row, col]).is_ok() {
                costs.entry([row, col]).or_default().push(self.whole(cost));
            }
        }
        let of_lines = self.case.shape.map(|lines| vec![BigInt::ZERO; lines]);
        let mut plan = Plan { of_lines, ..Plan::default() };
        for (pair, &bits) in pairs.iter().zip(&outputs.amounts) {
            let cost = costs.get(pair).and_then(|all| all.iter().min()).expect("it is allowed");
            let amount = self.whole(self.binary(bits));
            assert!(amounts::is_valid(bits, self.case.kind.integer) && amount > BigInt::ZERO);
            (0..2).for_each(|side| plan.of_lines[side][pair[side]] += &amount);
            plan.total += cost * &amount;
            plan.size += (cost * &amount).size();
            plan.moved += amount;
        }
        let slack = self.share(&plan.moved, AMOUNT_BITS);
        for (side, line) in self.lines() {
            assert!(
                plan.of_lines[side][line] <= &self.given[side][line] + &slack,
                "too much moves"
            );
        }
        plan
    }

    /// Checks a sum whose steps are 2^`finer` times finer, and says whether it is safely within its type's range.
    fn sum_fits(
        &self,
        sum: &BigInt,
        size: &BigInt,
        finer: i32,
        claimed: Binary,
        status: c_int,
    ) -> bool {
        let is_integer = self.case.kind.integer;
        let fits = sum.bits() <= if is_integer { 63 } else { (1023 + self.step + finer) as u64 };
        if fits || status == OK {
            // Each product may lose a step to underflow.
            let underflow =
                BigInt::from(if is_integer { 0 } else { self.lines().count() }) << finer;
            let error = ((self.whole(claimed) << finer) - sum).size();
            assert!(error <= self.share(size, COST_BITS) + underflow, "a sum is wrong");
        }
        fits
    }

    fn keeps_the_amounts(&self, plan: &Plan) {
        let slack = self.share(&plan.moved, AMOUNT_BITS);
        if let Some(wanted) = self.wanted.as_ref().filter(|_| self.statement.count != Count::Most) {
            assert!((wanted - &plan.moved).size() <= slack, "another amount is moved");
        }
        for (side, line) in self.lines().filter(|&(side, line)| self.must_be_full(side, line)) {
            assert!(
                &plan.of_lines[side][line] + &slack >= self.given[side][line],
                "a line is short"
            );
        }
    }

    /// Amounts that are met only nearly may each cost up to the reach. So the plan must also be the best for
    /// what its lines do move, where nothing is excused for that.
    fn is_best(&self, plan: &Plan, moved: BigInt, objective: BigInt) {
        let (slack, tolerance) =
            (self.share(&plan.moved, AMOUNT_BITS), self.share(&plan.size, COST_BITS));
        assert!(self.wanted.is_none() || &plan.moved + &slack >= moved, "more can be moved");
        let saved = |(side, line): (usize, usize)| {
            self.whole(self.statement.fees[side][line]) * &plan.of_lines[side][line]
        };
        let own = &plan.total - self.lines().map(saved).sum::<BigInt>();
        assert!(own <= objective + &tolerance + slack * self.reach(), "it is not optimal");

        let line = |amount: &BigInt| [amount.clone(), BigInt::ZERO];
        let lines = plan.of_lines.each_ref().map(|side| side.iter().map(line).collect());
        let [_, least] = Network::new(lines, &self.pairs()).send(Some(&plan.moved));
        assert!(plan.total <= least + tolerance, "the same amounts can be moved for less");
    }

    /// A plan and a cover of one size prove each other. With lines that must be full, only those may count.
    fn cover(&self, plan: &Plan, outputs: &Outputs) {
        let covered = &outputs.in_cover;
        let is_covered = |&(row, col, _): &(usize, usize, _)| covered[0][row] + covered[1][col] > 0;
        assert!(self.statement.pairs.iter().all(is_covered), "a pair is not covered");
        if !self.lines().any(|(side, line)| self.must_be_full(side, line)) {
            let lines = self.lines().filter(|&(side, line)| covered[side][line] > 0);
            let size: BigInt = lines.map(|(side, line)| &self.given[side][line]).sum();
            let slack = self.share(&plan.moved, AMOUNT_BITS) * self.lines().count();
            assert!((size - &plan.moved).size() <= slack, "the cover and the plan differ in size");
        }
    }
}
