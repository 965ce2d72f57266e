//! From the fuzzer's bytes to choices and costs.

use fastrand::Rng;

pub struct Source<'a> {
    bytes: &'a [u8],
    /// Takes over when the bytes run out, and makes what is too large to spell.
    pub rng: Rng,
}

/// How a number is stored.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub integer: bool,
    pub narrow: bool,
    pub maximize: bool,
}

impl Kind {
    pub fn wide(self) -> Self {
        Self { narrow: false, ..self }
    }

    /// The 64 bits of the nearest value that can be stored, with better meaning less.
    /// Infinity becomes the value that forbids.
    pub fn store(self, cost: f64) -> u64 {
        let cost = if self.maximize { -cost } else { cost };
        match (self.integer, self.narrow) {
            (true, true) => cost as i32 as u64,
            (true, false) => cost as i64 as u64,
            (false, true) => f64::from(cost as f32).to_bits(),
            (false, false) => cost.to_bits(),
        }
    }

    pub fn narrowed(self, bits: u64) -> u32 {
        if self.integer { bits as u32 } else { (f64::from_bits(bits) as f32).to_bits() }
    }

    /// The 64 bits of a value that was stored in the low 32, if it is narrow.
    fn widened(self, bits: u64) -> u64 {
        match (self.integer, self.narrow) {
            (_, false) => bits,
            (true, true) => bits as i32 as u64,
            (false, true) => f64::from(f32::from_bits(bits as u32)).to_bits(),
        }
    }
}

impl<'a> Source<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut source = Self { bytes, rng: Rng::with_seed(0) };
        let seed = u16::from_le_bytes([source.byte(), source.byte()]);
        source.rng.seed(seed.into());
        source
    }

    pub fn byte(&mut self) -> u8 {
        self.bytes.split_off_first().copied().unwrap_or_else(|| self.rng.u8(..))
    }

    pub fn below(&mut self, end: usize) -> usize {
        let high = if end > 256 { usize::from(self.byte()) << 8 } else { 0 };
        (high + usize::from(self.byte())) % end
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == chances - 1
    }

    pub fn word(&mut self) -> u64 {
        u64::from_le_bytes(std::array::from_fn(|_| self.byte()))
    }

    /// Any value at all, leaning to small ones, ties and the ends of the type.
    pub fn number(&mut self, kind: Kind) -> u64 {
        let choice = self.byte();
        let sign = if choice & 1 == 0 { 1.0 } else { -1.0 };
        match choice {
            0..100 => kind.store(f64::from(choice % 10) - 3.0),
            100..130 => kind.store(f64::from(self.byte()) * sign / 10.0),
            130..165 => kind.store(f64::INFINITY),
            165..205 => {
                // A neighbour of a power of two, or of the largest value.
                let widest = if kind.narrow { 31 } else { 63 };
                let near = self.below(5) as i64 - 2;
                let shift = widest - self.below(widest + 1);
                if kind.integer {
                    let value = (sign as i64).wrapping_shl(shift as u32).wrapping_add(near);
                    return kind.widened(value as u64);
                }
                let largest = if kind.narrow { f32::MAX.into() } else { f64::MAX };
                kind.store(
                    sign * largest / (1.0 + (widest - shift) as f64 + near.abs() as f64 * 1e-15),
                )
            }
            205..235 => {
                let range = if kind.integer {
                    0..63
                } else if kind.narrow {
                    -149..127
                } else {
                    -1074..1023
                };
                let exponent = range.start + self.below(range.len()) as i32;
                kind.store(sign * f64::from(exponent).exp2())
            }
            235..254 => kind.widened(self.word()),
            254 => kind.store(f64::NAN),
            255 => kind.store(f64::NEG_INFINITY),
        }
    }
}

/// A large matrix, described by a few bytes.
pub struct Structure {
    family: usize,
    seed: u64,
    levels: f64,
    offset: f64,
    scale: f64,
    /// This many cells in 256 hold the blocker, which may be the value that forbids.
    blocked: u8,
    blocker: f64,
    points: Vec<[f64; 2]>,
    /// The rows, and the columns, repeat after this many.
    periods: [usize; 2],
    /// From this row on, and from this column on, the matrix is padded.
    padded_from: [usize; 2],
    /// What pads it, and what stands where both sides' padding meets.
    padding: [f64; 2],
}

impl Structure {
    pub fn new(source: &mut Source<'_>, lines: usize, integer: bool) -> Self {
        let scales =
            if integer { [1.0, 1.0, 1.0, 3.0, 1e9] } else { [1.0, 0.1, 1e-9, 1e-320, 1e290] };
        let mut cut = |most: usize| {
            [(); 2].map(|()| if source.one_in(5) { 1 + source.below(most) } else { usize::MAX })
        };
        let (periods, padded_from) = (cut(20), cut(lines.div_ceil(2)));
        let filler = [0.0, 2.0, 500.0, 1e9][source.below(4)];
        Self {
            seed: source.rng.u64(..),
            periods,
            padded_from,
            padding: [filler, if source.one_in(2) { 0.0 } else { filler }],
            family: source.below(11),
            levels: [1e6, 1e3, 1e9, 30.0, 3.0][source.below(5)],
            offset: [0.0, 0.0, 0.0, -500.0, 1e15, -1e15][source.below(6)],
            scale: scales[source.below(5)],
            blocked: if source.one_in(2) { source.byte() } else { 0 },
            blocker: [f64::INFINITY, f64::INFINITY, 1e9, 1e17, -1e17, f64::MAX][source.below(6)],
            points: (0..lines).map(|_| [source.rng.f64(), source.rng.f64()]).collect(),
        }
    }

    pub fn cost(&self, row: usize, col: usize) -> f64 {
        let pads =
            usize::from(row >= self.padded_from[0]) + usize::from(col >= self.padded_from[1]);
        if pads > 0 {
            return self.padding[pads - 1] * self.scale;
        }
        let (row, col) = (row % self.periods[0], col % self.periods[1]);
        let mut rng = Rng::with_seed(self.seed ^ (row << 16 | col) as u64);
        if rng.u8(..) < self.blocked {
            return self.blocker;
        }
        let ([a, b], [c, d]) = (self.points[row], self.points[self.points.len() - 1 - col]);
        let (i, j) = (row as f64, col as f64);
        let cost = match self.family {
            0 => self.levels * rng.f64(),
            1 => self.levels * (a - c).hypot(b - d),
            2 => self.levels * (a * c + b * d),
            3 => self.levels * (a + c) + 3.0 * rng.f64(),
            4 => self.levels * (a - c - 0.5).powi(2),
            5 => (60.0 * rng.f64()).exp2(),
            6 => i * j,
            7 => (i - j).abs(),
            8 => {
                self.levels
                    * (a + c - (8.0 * (a - c).hypot(b - d)).min(1.0).sqrt().recip()).max(-9.0)
            }
            9 => self.levels * ((a - 0.3 * c + 2.0).powi(2) + (b - 0.3 * d).powi(2)),
            _ => i * j % self.levels,
        };
        (cost.floor() + self.offset) * self.scale
    }
}
