//! A fixed delay, which keeps a signal in step with a pipeline.

use crate::prelude::*;

/// Delays a signal by a fixed number of clocks. 0 at power-up.
#[derive(Block, Default)]
pub struct Delay<T: Value> {
    title: Title,
    pub now: Signal<In, T>,
    pub late: Signal<Out, T>,
    /// Newest first.
    stages: Bus<Reg, T>,
}

impl<T: Value> Delay<T> {
    /// `clocks` is 1 or more.
    pub fn new(now: Signal<In, T>, clocks: u32) -> Self {
        Self {
            title: Title::new(&format!("delay_{clocks}x{}", now.bits())),
            late: now.like(),
            stages: now.like().bus(clocks),
            now,
        }
    }

    /// In flip-flops, whose outputs come a nanosecond sooner than a shift-register LUT's.
    pub fn in_flip_flops(self) -> Self {
        let (clocks, bits) = (self.stages.len() as u32, self.now.bits());
        let title = Title::new(&format!("flip_flops_{clocks}x{bits}"));
        Self { title, stages: self.now.like().kept().bus(clocks), ..self }
    }
}

#[logic]
impl<T: Value> Logic for Delay<T> {
    fn update(&mut self) {
        self.stages[0].next = self.now.val();
        for age in 1..self.stages.len() {
            self.stages[age].next = self.stages[age - 1].val();
        }
        for oldest in (self.stages.len() - 1)..self.stages.len() {
            self.late.next = self.stages[oldest].val();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::bench::Bench;

    #[test]
    fn every_value_comes_out_four_clocks_later() {
        let (mut bench, values) = (Bench::new(Delay::new(signed(6), 4)), Vec::from_iter(-32..32));
        let drive =
            |delay: &mut Delay<i64>, value: Option<&i64>| delay.now.next = *value.unwrap_or(&0);
        assert_eq!(bench.pipeline(4, &values, drive, |delay| delay.late.val()), values);
        bench.check_verilog();
    }
}
