//! A block's ports, for its header and for driving it from outside.

use super::Block;
use super::signal::{Bus, Signal, Value};

/// Which way a port carries its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Into the top.
    In,
    /// Out of it.
    Out,
}

/// One port of a top: a row of equal fields, with field 0 in the low bits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// Its name in the Verilog.
    pub name: String,
    /// Whether it is an input or an output.
    pub direction: Direction,
    /// The width of all its fields together.
    pub bits: u32,
    /// The width of each.
    pub field_bits: u32,
    /// Its line in the header and the datasheet.
    pub doc: String,
}

/// A signal or a bus, whatever its type.
pub trait Pins {
    fn set(&mut self, fields: &[i64]);
    fn get(&self) -> Vec<i64>;
}

impl<R, T: Value> Pins for Signal<R, T> {
    fn set(&mut self, fields: &[i64]) {
        self.next = T::wrap(fields.first().copied().unwrap_or(0), i64::BITS, true);
    }

    fn get(&self) -> Vec<i64> {
        vec![self.val().into()]
    }
}

impl<R, T: Value> Pins for Bus<R, T> {
    fn set(&mut self, fields: &[i64]) {
        for (signal, field) in self.iter_mut().zip(fields.chunks(1)) {
            signal.set(field);
        }
    }

    fn get(&self) -> Vec<i64> {
        self.iter().map(|signal| signal.val().into()).collect()
    }
}

/// A public member of a block: one port, or an interface of several.
pub trait Member {
    /// What the Verilog calls `port`, if it is in this member, which is called `member`.
    fn find(&mut self, member: &str, port: &str) -> Option<&mut dyn Pins>;
}

impl<P: Pins> Member for P {
    fn find(&mut self, member: &str, port: &str) -> Option<&mut dyn Pins> {
        (member == port).then_some(self)
    }
}

/// A block whose ports can be reached by name.
pub trait Ports: Block {
    fn pins(&mut self, port: &str) -> Option<&mut dyn Pins>;
}
