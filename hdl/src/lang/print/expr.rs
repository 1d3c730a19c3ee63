//! Expressions over exact integers, each with the range of values that it can take.

use std::rc::Rc;

use rust_hdl_core::ast::VerilogOp as Op;

/// A run of bits in one of the module's nets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub net: usize,
    pub lowest: u32,
    pub bits: u32,
}

#[derive(Debug)]
pub enum Node {
    Constant,
    /// A constant that is printed by name: this one of the nets.
    Named(usize),
    Signal(Span),
    /// Logical on a flag, bitwise on a number.
    Not(Expr),
    Negate(Expr),
    Binary(Op, Expr, Expr),
    /// Condition, value if true, value if false.
    Choose(Expr, Expr, Expr),
    /// The same value, as a flag or as a number.
    Retype(Expr),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub node: Rc<Node>,
    pub min: i128,
    pub max: i128,
    pub is_flag: bool,
}

impl Expr {
    pub fn number(value: i128) -> Self {
        Self { node: Rc::new(Node::Constant), min: value, max: value, is_flag: false }
    }

    pub fn named(net: usize, value: i128) -> Self {
        Self { node: Rc::new(Node::Named(net)), ..Self::number(value) }
    }

    pub fn name(&self) -> Option<usize> {
        if let Node::Named(net) = *self.node { Some(net) } else { None }
    }

    /// Whether it is a named constant, or a sum with one in it, which is printed as written.
    pub fn shows_a_name(&self) -> bool {
        self.constant().is_some() && matches!(*self.node, Node::Named(_) | Node::Binary(..))
    }

    pub fn flag(value: bool) -> Self {
        Self { is_flag: true, ..Self::number(value.into()) }
    }

    pub fn signal(span: Span, signed: bool, is_flag: bool) -> Result<Self, String> {
        let (min, max) = range_of(span.bits, signed);
        Self::new(Node::Signal(span), min, max, is_flag)
    }

    /// Folds to a constant when the range allows one value, so that no comparison is always true.
    fn new(node: Node, min: i128, max: i128, is_flag: bool) -> Result<Self, String> {
        if min < i128::from(i64::MIN) || max > i128::from(i64::MAX) {
            return Err("an intermediate value may not fit in 64 bits".into());
        }
        let node = if min == max { Node::Constant } else { node };
        Ok(Self { node: Rc::new(node), min, max, is_flag })
    }

    pub fn constant(&self) -> Option<i128> {
        (self.min == self.max).then_some(self.min)
    }

    pub fn is_signed(&self) -> bool {
        self.min < 0
    }

    /// Bits that hold every value, in two's complement if any is negative.
    pub fn width(&self) -> u32 {
        width_of(self.min, self.max)
    }

    /// Low bits that are always 0.
    pub fn trailing_zeros(&self) -> u32 {
        match &*self.node {
            _ if self.constant().is_some() => self.min.trailing_zeros(),
            Node::Binary(Op::Shl, value, count) => value.trailing_zeros() + count.min as u32,
            Node::Binary(Op::BitOr, a, b) => a.trailing_zeros().min(b.trailing_zeros()),
            _ => 0,
        }
    }

    pub fn visit_signals(&self, visit: &mut impl FnMut(Span)) {
        match &*self.node {
            Node::Constant | Node::Named(_) => {}
            Node::Signal(span) => visit(*span),
            Node::Not(a) | Node::Negate(a) | Node::Retype(a) => a.visit_signals(visit),
            Node::Binary(_, a, b) => [a, b].iter().for_each(|e| e.visit_signals(visit)),
            Node::Choose(a, b, c) => [a, b, c].iter().for_each(|e| e.visit_signals(visit)),
        }
    }

    pub fn retype(self, is_flag: bool) -> Result<Self, String> {
        let (min, max) = (self.min, self.max);
        Self::new(Node::Retype(self), min, max, is_flag)
    }

    pub fn not(self) -> Result<Self, String> {
        let all_ones = if self.is_flag { 1 } else { -1 };
        let (min, max, is_flag) = (all_ones - self.max, all_ones - self.min, self.is_flag);
        Self::new(Node::Not(self), min, max, is_flag)
    }

    pub fn negate(self) -> Result<Self, String> {
        let (min, max) = (-self.max, -self.min);
        if self.name().is_some() {
            return Ok(Self { node: Rc::new(Node::Negate(self)), min, max, is_flag: false });
        }
        Self::new(Node::Negate(self), min, max, false)
    }

    pub fn choose(test: Self, yes: Self, no: Self) -> Result<Self, String> {
        if let Some(value) = test.constant() {
            return Ok(if value == 1 { yes } else { no });
        }
        let (min, max, is_flag) = (yes.min.min(no.min), yes.max.max(no.max), yes.is_flag);
        Self::new(Node::Choose(test, yes, no), min, max, is_flag)
    }

    pub fn binary(op: Op, a: Self, b: Self) -> Result<Self, String> {
        if let Some(same) = identity(&op, &a, &b) {
            return Ok(same.clone());
        }
        let corners = |f: fn(i128, i128) -> i128| {
            let values = [f(a.min, b.min), f(a.min, b.max), f(a.max, b.min), f(a.max, b.max)];
            values.iter().fold((i128::MAX, i128::MIN), |(lo, hi), &v| (lo.min(v), hi.max(v)))
        };
        let overlap = a.min <= b.max && b.min <= a.max;
        let equal = a.constant().is_some() && a.constant() == b.constant();
        let (min, max) = match op {
            Op::Shl | Op::Shr if b.min < 0 || b.max > 63 => {
                return Err("a shift count may be outside 0 to 63".into());
            }
            Op::Add => corners(|a, b| a + b),
            Op::Sub => corners(|a, b| a - b),
            Op::Mul => corners(|a, b| a * b),
            Op::Shl => corners(|a, b| a << b),
            Op::Shr => corners(|a, b| a >> b),
            Op::Lt => corners(|a, b| (a < b).into()),
            Op::Le => corners(|a, b| (a <= b).into()),
            Op::Gt => corners(|a, b| (a > b).into()),
            Op::Ge => corners(|a, b| (a >= b).into()),
            Op::Eq => (equal.into(), overlap.into()),
            Op::Ne => ((!overlap).into(), (!equal).into()),
            Op::LogicalAnd => corners(|a, b| a & b),
            Op::LogicalOr => corners(|a, b| a | b),
            Op::BitAnd | Op::BitOr | Op::BitXor => bitwise_range(&op, &a, &b),
        };
        let is_flag = a.is_flag || is_comparison(&op);
        if min == max && matches!(op, Op::Add | Op::Sub) && (a.shows_a_name() || b.shows_a_name()) {
            return Ok(Self { node: Rc::new(Node::Binary(op, a, b)), min, max, is_flag });
        }
        Self::new(Node::Binary(op, a, b), min, max, is_flag)
    }
}

pub fn is_comparison(op: &Op) -> bool {
    matches!(op, Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge)
}

pub fn width_of(min: i128, max: i128) -> u32 {
    let magnitude = |value: i128| 128 - value.max(!value).leading_zeros();
    (magnitude(min).max(magnitude(max)) + u32::from(min < 0)).max(1)
}

fn range_of(bits: u32, signed: bool) -> (i128, i128) {
    let count = 1 << bits.min(65);
    if signed { (-count / 2, count / 2 - 1) } else { (0, count - 1) }
}

/// The operand that `op` leaves as it is, if the other is neutral.
fn identity<'e>(op: &Op, a: &'e Expr, b: &'e Expr) -> Option<&'e Expr> {
    let (neutral, commutes) = match op {
        Op::Add | Op::BitOr | Op::BitXor | Op::LogicalOr => (0, true),
        Op::Mul | Op::LogicalAnd => (1, true),
        // A bit that has a name is printed by it, even if it is bit 0.
        Op::Shr if b.name().is_some() => return None,
        Op::Sub | Op::Shl | Op::Shr => (0, false),
        _ => return None,
    };
    if b.constant() == Some(neutral) {
        return Some(a);
    }
    (commutes && a.constant() == Some(neutral)).then_some(b)
}

fn bitwise_range(op: &Op, a: &Expr, b: &Expr) -> (i128, i128) {
    if let (Some(a), Some(b)) = (a.constant(), b.constant()) {
        let value = match op {
            Op::BitAnd => a & b,
            Op::BitOr => a | b,
            _ => a ^ b,
        };
        return (value, value);
    }
    let mask = [a, b].iter().filter(|e| !e.is_signed()).map(|e| e.max).min();
    if let (Op::BitAnd, Some(mask)) = (op, mask) {
        return (0, mask);
    }
    range_of(width_of(a.min.min(b.min), a.max.max(b.max)), a.is_signed() || b.is_signed())
}
