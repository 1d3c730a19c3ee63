//! Correlates each symbol at the 8 taps around the lock.

use super::Beat;

/// The `rake` block.
#[derive(Default)]
pub struct Rake {
    sums: Beat,
}

impl Rake {
    /// Adds a beat times its code element.
    pub fn add(&mut self, samples: &Beat, element: i32) {
        self.sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += element * sample);
    }

    /// The symbol's taps. The sums start again.
    pub fn take(&mut self) -> Beat {
        std::mem::take(&mut self.sums)
    }
}
