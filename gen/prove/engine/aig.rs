//! A circuit of AND gates and latches, as Yosys writes it, run on 64 sets of inputs at once.

/// Twice a variable's number, plus 1 if it is inverted. Variable 0 is the constant 0; then come the
/// inputs, the latches and the gates.
pub type Literal = usize;

pub struct Aig {
    pub inputs: usize,
    /// Each latch's next value.
    latches: Vec<Literal>,
    pub outputs: Vec<Literal>,
    gates: Vec<[Literal; 2]>,
}

impl Aig {
    /// Reads binary AIGER whose latches all start at 0.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let mut bytes = bytes.iter().copied();
        let mut line = || -> Option<Vec<usize>> {
            let line = String::from_utf8(bytes.by_ref().take_while(|&it| it != b'\n').collect());
            line.ok()?.split(' ').filter(|it| *it != "aig").map(|it| it.parse().ok()).collect()
        };
        let &[_, inputs, latches, outputs, gates, ..] = &line()?[..] else { return None };
        let mut literals = |count| (0..count).map(|_| line()?.first().copied()).collect();
        let (latches, outputs): (Option<Vec<_>>, Option<Vec<_>>) =
            (literals(latches), literals(outputs));
        let mut aig = Self { inputs, latches: latches?, outputs: outputs?, gates: Vec::new() };

        let mut below = |literal: Literal| {
            let mut difference = 0;
            for shift in (0..usize::BITS).step_by(7) {
                let byte = bytes.next()?;
                difference |= usize::from(byte & 0x7f) << shift;
                if byte < 0x80 {
                    break;
                }
            }
            literal.checked_sub(difference)
        };
        for gate in 0..gates {
            let first = below(2 * (aig.first_gate() + gate))?;
            aig.gates.push([first, below(first)?]);
        }
        Some(aig)
    }

    pub fn latch(&self, index: usize) -> Literal {
        2 * (1 + self.inputs + index)
    }

    fn first_gate(&self) -> usize {
        1 + self.inputs + self.latches.len()
    }
}

/// A circuit from power-up. Bit i of each value belongs to run i.
pub struct Runs {
    values: Vec<u64>,
    inputs: Vec<usize>,
    latches: Vec<(usize, Literal)>,
    gates: Vec<(usize, [Literal; 2])>,
}

impl Runs {
    /// Computes only what `watched` can depend on.
    pub fn new(aig: &Aig, watched: &[Literal]) -> Self {
        let (first_latch, first_gate) = (1 + aig.inputs, aig.first_gate());
        let mut needed = vec![false; first_gate + aig.gates.len()];
        let mut pending = watched.to_vec();
        while let Some(variable) = pending.pop().map(|literal| literal / 2) {
            if std::mem::replace(&mut needed[variable], true) {
                continue;
            } else if variable >= first_gate {
                pending.extend(aig.gates[variable - first_gate]);
            } else if variable >= first_latch {
                pending.push(aig.latches[variable - first_latch]);
            }
        }
        Self {
            values: vec![0; needed.len()],
            inputs: (1..first_latch).filter(|&it| needed[it]).collect(),
            latches: (first_latch..).zip(aig.latches.clone()).filter(|it| needed[it.0]).collect(),
            gates: (first_gate..).zip(aig.gates.clone()).filter(|it| needed[it.0]).collect(),
        }
    }

    pub fn set(&mut self, latch: Literal) {
        self.values[latch / 2] = u64::MAX;
    }

    pub fn get(&self, literal: Literal) -> u64 {
        self.values[literal / 2] ^ (literal as u64 & 1).wrapping_neg()
    }

    /// Applies `input` of each input's index.
    pub fn settle(&mut self, input: impl Fn(usize) -> u64) {
        for &variable in &self.inputs {
            self.values[variable] = input(variable - 1);
        }
        for &(variable, [a, b]) in &self.gates {
            self.values[variable] = self.get(a) & self.get(b);
        }
    }

    pub fn clock(&mut self) {
        let next: Vec<u64> = self.latches.iter().map(|latch| self.get(latch.1)).collect();
        for (latch, value) in self.latches.iter().zip(next) {
            self.values[latch.0] = value;
        }
    }
}
