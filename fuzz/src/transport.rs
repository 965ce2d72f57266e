//! Solves a small transportation problem in exact arithmetic, by successive shortest paths.

use num_bigint::BigInt;

/// From one node to another, with its room and its cost. Arc `a ^ 1` is the reverse of arc `a`.
struct Arc([usize; 2], BigInt, BigInt);

pub struct Network {
    nodes: usize,
    arcs: Vec<Arc>,
}

const SOURCE: usize = 0;
const SINK: usize = 1;

impl Network {
    /// Each line has an amount, and a gain for each unit that it moves. Pairs are a row, a column and a cost.
    pub fn new(lines: [Vec<[BigInt; 2]>; 2], pairs: &[(usize, usize, BigInt)]) -> Self {
        let firsts = [2, 2 + lines[0].len()];
        let mut network = Self { nodes: firsts[1] + lines[1].len(), arcs: Vec::new() };
        let unlimited: BigInt = lines[0].iter().map(|[amount, _]| amount).sum();
        for (side, lines) in lines.into_iter().enumerate() {
            for (node, [amount, gain]) in (firsts[side]..).zip(lines) {
                network.add([[SOURCE, node], [node, SINK]][side], amount, -gain);
            }
        }
        for (row, col, cost) in pairs {
            network.add([firsts[0] + row, firsts[1] + col], unlimited.clone(), cost.clone());
        }
        network
    }

    fn add(&mut self, [from, to]: [usize; 2], room: BigInt, cost: BigInt) {
        self.arcs
            .extend([Arc([from, to], room, cost.clone()), Arc([to, from], BigInt::ZERO, -cost)]);
    }

    /// The cost and the arcs of the cheapest path that has room.
    fn cheapest_path(&self) -> Option<(BigInt, Vec<usize>)> {
        let (mut distances, mut arrivals) = (vec![None; self.nodes], vec![0; self.nodes]);
        distances[SOURCE] = Some(BigInt::ZERO);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (at, Arc([from, to], room, cost)) in self.arcs.iter().enumerate() {
                if *room > BigInt::ZERO
                    && let Some(distance) = distances[*from].as_ref().map(|so_far| so_far + cost)
                    && distances[*to].as_ref().is_none_or(|known| distance < *known)
                {
                    (distances[*to], arrivals[*to], has_changed) = (Some(distance), at, true);
                }
            }
        }
        let cost = distances[SINK].take()?;
        let before = |&at: &usize| Some(self.arcs[at].0[0]).filter(|&from| from != SOURCE);
        let path = std::iter::successors(Some(arrivals[SINK]), |at| Some(arrivals[before(at)?]));
        Some((cost, path.collect()))
    }

    /// Moves up to `wanted`, or else for as long as that gains. Gives what was moved, and the cost less the gains.
    pub fn send(&mut self, wanted: Option<&BigInt>) -> [BigInt; 2] {
        let (mut moved, mut objective) = (BigInt::ZERO, BigInt::ZERO);
        while let Some((cost, path)) = self.cheapest_path()
            && wanted.map_or(cost < BigInt::ZERO, |wanted| moved < *wanted)
        {
            let rooms = path.iter().map(|&at| self.arcs[at].1.clone());
            let amount = rooms.chain(wanted.map(|wanted| wanted - &moved)).min().unwrap();
            for at in path {
                self.arcs[at].1 -= &amount;
                self.arcs[at ^ 1].1 += &amount;
            }
            objective += cost * &amount;
            moved += amount;
        }
        [moved, objective]
    }

    /// What each row, and then each column, has not moved. The pairs' rooms follow.
    pub fn rooms(&self) -> impl Iterator<Item = &BigInt> {
        self.arcs.iter().step_by(2).map(|arc| &arc.1)
    }
}
