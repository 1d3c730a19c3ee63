//! What `join!` becomes: one signal, bus or share of a bus drives another of the same shape.
//! Interfaces are joined through the same trait.

use rust_hdl_core::ast::{VerilogLink, VerilogLinkDetails};
use rust_hdl_core::prelude::LogicJoin;

use super::signal::{Bus, Signal, Value};

/// One end of a join.
pub trait End: LogicJoin {
    type Role;
    type Value: Value;

    /// `None` for a share, which is as long as the other end.
    fn count(&self) -> Option<usize>;
    fn fields(&mut self, count: usize) -> &mut [Signal<Self::Role, Self::Value>];
}

pub trait Drives<To> {
    fn drive(&mut self, to: &mut To);
}

impl<From: End, To: End> Drives<To> for From {
    #[inline]
    fn drive(&mut self, to: &mut To) {
        let count = to.count().or(self.count()).unwrap_or(0);
        for (to, from) in to.fields(count).iter_mut().zip(self.fields(count)) {
            to.next = To::Value::wrap(from.val().into(), i64::BITS, true);
        }
    }
}

/// The names are those that `hdl_gen` knows. The printer checks that the shapes agree.
pub struct Wires;

impl Wires {
    #[inline]
    pub fn join<To>(to: &mut To, from: &mut impl Drives<To>) {
        from.drive(to);
    }

    pub fn join_hdl(_: &str, to: &str, from: &str) -> Vec<VerilogLink> {
        let (my_name, owner_name, other_name) = (String::new(), to.into(), from.into());
        vec![VerilogLink::Forward(VerilogLinkDetails { my_name, owner_name, other_name })]
    }
}

/// One of the equal parts of a bus, such as a lane's.
pub struct Share<'a, R, T: Value> {
    bus: &'a mut Bus<R, T>,
    index: usize,
}

impl<R, T: Value> Bus<R, T> {
    pub fn share(&mut self, index: usize) -> Share<'_, R, T> {
        Share { bus: self, index }
    }
}

impl<R, T: Value> LogicJoin for Signal<R, T> {}
impl<R, T: Value> LogicJoin for Bus<R, T> {}
impl<R, T: Value> LogicJoin for Share<'_, R, T> {}

impl<R, T: Value> End for Signal<R, T> {
    type Role = R;
    type Value = T;

    fn count(&self) -> Option<usize> {
        Some(1)
    }

    fn fields(&mut self, _: usize) -> &mut [Self] {
        std::slice::from_mut(self)
    }
}

impl<R, T: Value> End for Bus<R, T> {
    type Role = R;
    type Value = T;

    fn count(&self) -> Option<usize> {
        Some(self.len())
    }

    fn fields(&mut self, _: usize) -> &mut [Signal<R, T>] {
        self
    }
}

impl<R, T: Value> End for Share<'_, R, T> {
    type Role = R;
    type Value = T;

    fn count(&self) -> Option<usize> {
        None
    }

    fn fields(&mut self, count: usize) -> &mut [Signal<R, T>] {
        &mut self.bus[self.index * count..][..count]
    }
}
