//! What stands for a block's latency.

/// Gives each value back `CLOCKS` clocks later.
pub(super) struct Pipe<T, const CLOCKS: usize> {
    values: Box<[T; CLOCKS]>,
    oldest: usize,
}

impl<T: Copy, const CLOCKS: usize> Pipe<T, CLOCKS> {
    pub fn filled_with(value: T) -> Self {
        Self { values: Box::new([value; CLOCKS]), oldest: 0 }
    }

    #[inline]
    pub fn shift(&mut self, value: T) -> T {
        let late = std::mem::replace(&mut self.values[self.oldest], value);
        self.oldest = if self.oldest + 1 == CLOCKS { 0 } else { self.oldest + 1 };
        late
    }
}

impl<T: Copy + Default, const CLOCKS: usize> Default for Pipe<T, CLOCKS> {
    fn default() -> Self {
        Self::filled_with(T::default())
    }
}

/// The low `bits` of a value, as a signed number.
pub(super) fn wrap(value: i32, bits: u32) -> i32 {
    value << (32 - bits) >> (32 - bits)
}
