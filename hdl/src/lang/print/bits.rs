//! Prints any run of an expression's bits as Verilog of exactly that width.
//!
//! Every operand is unsigned and as wide as its result, so Verilog's context rules have nothing
//! to widen. Signs appear only inside comparisons, products and arithmetic shifts.

use rust_hdl_core::ast::VerilogOp as Op;

use super::expr::{Expr, Node, Span, is_comparison, width_of};
use super::nets::Nets;

#[derive(Clone)]
enum Piece {
    Literal {
        value: u128,
        bits: u32,
    },
    Slice(Span),
    /// A slice whose lowest bit is this named constant.
    SliceAt(Span, usize),
    /// As many zeros as this named constant says.
    Zeros(usize),
    /// One bit, repeated.
    Repeat(Span, u32),
    /// `operator` is the outermost one, or empty if the text needs no brackets.
    Code {
        text: String,
        operator: &'static str,
    },
}

/// A concatenation, lowest bits first.
#[derive(Clone, Default)]
pub struct Bits(Vec<Piece>);

impl Bits {
    pub fn literal(value: i128, bits: u32) -> Self {
        Self(vec![Piece::Literal { value: value as u128 & ((1 << bits) - 1), bits }])
    }

    fn code(text: String, operator: &'static str) -> Self {
        Self(vec![Piece::Code { text, operator }])
    }

    /// Whether this is wiring alone, with no operator.
    pub fn is_wiring(&self) -> bool {
        !self.0.iter().any(|piece| matches!(piece, Piece::Code { .. }))
    }

    /// Fields as one vector, the first in the low bits.
    pub fn joined(fields: &[Self]) -> Self {
        fields.iter().cloned().fold(Self::default(), Self::below)
    }

    /// Puts `upper` above these bits.
    pub fn below(mut self, upper: Self) -> Self {
        for piece in upper.0 {
            match (self.0.last_mut(), piece) {
                (Some(Piece::Slice(low)), Piece::Slice(high))
                    if low.net == high.net && low.lowest + low.bits == high.lowest =>
                {
                    low.bits += high.bits;
                }
                (
                    Some(Piece::Literal { value, bits }),
                    Piece::Literal { value: high, bits: more },
                ) if *bits + more <= 64 => {
                    *value |= high << *bits;
                    *bits += more;
                }
                (_, piece) => self.0.push(piece),
            }
        }
        self
    }
}

#[derive(Default)]
pub struct Printer {
    pub nets: Nets,
    /// Wires that the printer added, each with its value.
    pub temporaries: Vec<(usize, String)>,
    /// What the next temporary is named after.
    pub context: String,
}

impl Printer {
    pub fn text(&mut self, bits: &Bits) -> String {
        let pieces: Vec<String> = bits.0.iter().rev().map(|piece| self.piece(piece)).collect();
        match pieces.as_slice() {
            [only] => only.clone(),
            _ => format!("{{{}}}", pieces.join(", ")),
        }
    }

    /// The low `bits` bits of `expr`.
    pub fn print(&mut self, expr: &Expr, bits: u32) -> String {
        let bits = self.bits(expr, 0, bits);
        self.text(&bits)
    }

    /// `count` bits of `expr` from `lowest` up, in two's complement without end.
    pub fn bits(&mut self, expr: &Expr, lowest: u32, count: u32) -> Bits {
        if count == 0 {
            return Bits::default();
        }
        // A constant that could be a bit position may be declared an `integer`.
        let named_bits = if (0..64).contains(&expr.min) { i32::BITS } else { i64::BITS };
        if let Some(net) = expr.name().filter(|_| lowest + count <= named_bits) {
            return Bits(vec![Piece::Slice(Span { net, lowest, bits: count })]);
        }
        if let (Node::Binary(op, a, b), true) = (&*expr.node, expr.shows_a_name()) {
            return match lowest {
                0 => self.infix(op, a, b, 0, count),
                _ => Bits::literal(expr.min >> lowest.min(127), count),
            };
        }
        let width = expr.width();
        if !expr.is_signed() && lowest + count > width {
            let inside = width.saturating_sub(lowest);
            return self.bits(expr, lowest, inside).below(Bits::literal(0, count - inside));
        }
        match &*expr.node {
            Node::Constant | Node::Named(_) => Bits::literal(expr.min >> lowest.min(127), count),
            Node::Signal(span) => sign_extended(*span, lowest, count),
            Node::Retype(inner) => self.bits(inner, lowest, count),
            Node::Not(inner) => {
                let operator = if expr.is_flag { "!" } else { "~" };
                let inner = self.operand(inner, lowest, count, "");
                Bits::code(format!("{operator}{inner}"), "unary")
            }
            Node::Choose(test, yes, no) => {
                let test = self.operand(test, 0, 1, "unary");
                let yes = self.operand(yes, lowest, count, "unary");
                // A chain of choices reads well without brackets, but a tree does not.
                let no =
                    self.operand(no, lowest, count, if yes.contains('?') { "unary" } else { "?" });
                Bits::code(format!("{test} ? {yes} : {no}"), "?")
            }
            Node::Binary(op, a, b) if is_comparison(op) => self.comparison(op, a, b),
            Node::Binary(op @ (Op::BitAnd | Op::BitOr | Op::BitXor), a, b) => {
                self.bitwise(op, a, b, lowest, count)
            }
            Node::Binary(Op::Shr, value, by) => match by.constant() {
                Some(places) => {
                    let bits = self.bits(value, lowest + places as u32, count);
                    match (&bits.0[..], by.name()) {
                        (&[Piece::Slice(span)], Some(at)) if self.starts_at(span, places) => {
                            Bits(vec![Piece::SliceAt(span, at)])
                        }
                        _ => bits,
                    }
                }
                None => self.shift_right(value, by, lowest, count),
            },
            Node::Binary(Op::Shl, value, by) if by.constant().is_some() => {
                let zeros = (by.min as u32).saturating_sub(lowest).min(count);
                let rest = self.bits(value, lowest.saturating_sub(by.min as u32), count - zeros);
                match by.name() {
                    _ if zeros == 0 => rest,
                    Some(by_name) if i128::from(zeros) == by.min => {
                        Bits(vec![Piece::Zeros(by_name)]).below(rest)
                    }
                    _ => Bits::literal(0, zeros).below(rest),
                }
            }
            // Minus one bit is that bit, repeated.
            Node::Negate(bit) if (bit.min, bit.max) == (0, 1) => match self.bits(bit, 0, 1).0[..] {
                [Piece::Slice(span)] => Bits(vec![Piece::Repeat(span, count)]),
                _ => Bits::code(format!("{{{count}{{{}}}}}", self.print(bit, 1)), ""),
            },
            // Carries come from below, so the low bits are computed too.
            _ if lowest > 0 => {
                let bits = (lowest + count).min(width);
                let value = self.print(expr, bits);
                sign_extended(self.temporary(value, bits), lowest, count)
            }
            Node::Negate(inner) => {
                Bits::code(format!("-{}", self.operand(inner, 0, count, "")), "neg")
            }
            Node::Binary(Op::Shl, value, by) => {
                let value = self.operand(value, 0, count, "");
                Bits::code(format!("{value} << {}", self.operand(by, 0, by.width(), "")), "<<")
            }
            Node::Binary(Op::Mul, a, b) => self.product(a, b, count, width),
            Node::Binary(op, a, b) => self.infix(op, a, b, 0, count),
        }
    }

    fn piece(&mut self, piece: &Piece) -> String {
        match piece {
            Piece::Literal { value, bits: 1 } => format!("1'b{value}"),
            Piece::Literal { value: value @ 0..=15, bits } => format!("{bits}'d{value}"),
            Piece::Literal { value, bits } => format!("{bits}'h{value:x}"),
            Piece::Slice(span) | Piece::Repeat(span, 1) => self.nets.read(*span),
            Piece::SliceAt(span, at) => {
                self.nets.read(*span);
                let (name, at) = (self.nets[span.net].name.clone(), self.nets.read_as_integer(*at));
                match span.bits {
                    1 => format!("{name}[{at}]"),
                    bits => format!("{name}[{at} +: {bits}]"),
                }
            }
            Piece::Zeros(count) => format!("{{{}{{1'b0}}}}", self.nets.read_as_integer(*count)),
            Piece::Repeat(span, times) => {
                format!("{{{times}{{{}}}}}", self.piece(&Piece::Slice(*span)))
            }
            Piece::Code { text, .. } => text.clone(),
        }
    }

    /// In brackets, unless its outermost operator is `bare`. A `bare` of "" brackets even `!` and `~`.
    fn operand(&mut self, expr: &Expr, lowest: u32, count: u32, bare: &str) -> String {
        let bits = self.bits(expr, lowest, count);
        let text = self.text(&bits);
        match bits.0.as_slice() {
            [Piece::Code { operator: "unary", .. }] if !bare.is_empty() => text,
            [Piece::Code { operator, .. }] if !["", bare].contains(operator) => format!("({text})"),
            _ => text,
        }
    }

    fn infix(&mut self, op: &Op, a: &Expr, b: &Expr, lowest: u32, count: u32) -> Bits {
        let operator = symbol(op);
        let a = self.operand(a, lowest, count, if is_comparison(op) { "unary" } else { operator });
        let b = self.operand(b, lowest, count, "unary");
        Bits::code(format!("{a} {operator} {b}"), operator)
    }

    fn comparison(&mut self, op: &Op, a: &Expr, b: &Expr) -> Bits {
        let bits = width_of(a.min.min(b.min), a.max.max(b.max));
        if matches!(op, Op::Eq | Op::Ne) || !(a.is_signed() || b.is_signed()) {
            return self.infix(op, a, b, 0, bits);
        }
        if matches!(op, Op::Lt) && b.constant() == Some(0) {
            return self.bits(a, a.width() - 1, 1);
        }
        let (a, b) = (self.print(a, bits), self.print(b, bits));
        Bits::code(format!("$signed({a}) {} $signed({b})", symbol(op)), symbol(op))
    }

    fn starts_at(&self, span: Span, lowest: i128) -> bool {
        i128::from(span.lowest) == lowest && self.nets[span.net].bits() > 1
    }

    /// Each operand keeps its true width, so that a vendor's tool sees which multiplier it needs.
    /// The product has a wire of its own, as only an assignment may widen it.
    fn product(&mut self, a: &Expr, b: &Expr, count: u32, width: u32) -> Bits {
        let (bits, is_signed) = (count.min(width), a.is_signed() || b.is_signed());
        let [a, b] = [a, b].map(|operand| {
            let own = operand.width() + u32::from(is_signed && !operand.is_signed());
            let text = self.print(operand, own.min(bits));
            format!("{}({text})", if is_signed { "$signed" } else { "$unsigned" })
        });
        sign_extended(self.temporary(format!("{a} * {b}"), bits), 0, count)
    }

    /// Masks with no name print as slices, and an OR of separate fields as a concatenation.
    fn bitwise(&mut self, op: &Op, a: &Expr, b: &Expr, lowest: u32, count: u32) -> Bits {
        if let (Op::BitAnd, Some(mask), false) =
            (op, b.constant(), matches!(*a.node, Node::Negate(_)) || b.name().is_some())
        {
            let kept = |bit: u32| mask >> bit.min(127) & 1 == 1;
            let positions: Vec<u32> = (lowest..lowest + count).collect();
            let runs = positions.chunk_by(|&low, &high| kept(low) == kept(high));
            return runs.fold(Bits::default(), |bits, run| match kept(run[0]) {
                true => bits.below(self.bits(a, run[0], run.len() as u32)),
                false => bits.below(Bits::literal(0, run.len() as u32)),
            });
        }
        for (low, high) in [(a, b), (b, a)] {
            if matches!(op, Op::BitOr) && !low.is_signed() && low.width() <= high.trailing_zeros() {
                let split = low.width().clamp(lowest, lowest + count);
                let lower = self.bits(low, lowest, split - lowest);
                return lower.below(self.bits(high, split, lowest + count - split));
            }
        }
        self.infix(op, a, b, lowest, count)
    }

    fn shift_right(&mut self, value: &Expr, by: &Expr, lowest: u32, count: u32) -> Bits {
        let by = self.operand(by, 0, by.width(), "");
        let shifted = match value.is_signed() {
            true => format!("$signed({}) >>> {by}", self.print(value, value.width())),
            false => format!("{} >> {by}", self.operand(value, 0, value.width(), "")),
        };
        sign_extended(self.temporary(shifted, value.width()), lowest, count)
    }

    fn temporary(&mut self, value: String, bits: u32) -> Span {
        let same =
            |(net, text): &&(usize, String)| *text == value && self.nets[*net].bits() == bits;
        let net = self.temporaries.iter().find(same).map(|known| known.0).unwrap_or_else(|| {
            let net =
                self.nets.add(format!("{}_full{}", self.context, self.temporaries.len()), bits);
            self.temporaries.push((net, value));
            net
        });
        Span { net, lowest: 0, bits }
    }
}

/// `count` bits of `span` from `lowest` up, with its top bit repeated past its end.
fn sign_extended(span: Span, lowest: u32, count: u32) -> Bits {
    let inside = span.bits.saturating_sub(lowest).min(count);
    let slice = Piece::Slice(Span { lowest: span.lowest + lowest, bits: inside, ..span });
    let sign = Span { lowest: span.lowest + span.bits - 1, bits: 1, ..span };
    let pieces = [(inside > 0, slice), (inside < count, Piece::Repeat(sign, count - inside))];
    Bits(pieces.into_iter().filter(|piece| piece.0).map(|piece| piece.1).collect())
}

fn symbol(op: &Op) -> &'static str {
    match op {
        Op::Add => "+",
        Op::Sub => "-",
        Op::Mul => "*",
        Op::LogicalAnd => "&&",
        Op::LogicalOr => "||",
        Op::BitXor => "^",
        Op::BitAnd => "&",
        Op::BitOr => "|",
        Op::Shl => "<<",
        Op::Shr => ">>",
        Op::Eq => "==",
        Op::Lt => "<",
        Op::Le => "<=",
        Op::Ne => "!=",
        Op::Ge => ">=",
        Op::Gt => ">",
    }
}
