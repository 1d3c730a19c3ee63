//! From rust-hdl's syntax tree to plain statements: loops unrolled, names resolved, constants folded.

use std::collections::{BTreeMap, HashMap};

use rust_hdl_core::ast::{
    VerilogBlockOrConditional as Otherwise, VerilogExpression as Ast, VerilogLink, VerilogOp as Op,
    VerilogOpUnary as Unary, VerilogStatement as AstStatement,
};

use super::expr::{Expr, Node, Span};
use super::scope::parse_literal;

pub enum Statement {
    Assign(Span, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// A comment on the next statement.
    Remark(String),
}

/// What a name in the code stands for.
#[derive(Clone)]
pub struct Symbol {
    pub value: Expr,
    pub readable: bool,
    pub writable: bool,
}

pub struct Lowerer<'a> {
    symbols: &'a HashMap<String, Symbol>,
    remarks: &'a [String],
    loops: Vec<(String, usize)>,
}

impl<'a> Lowerer<'a> {
    pub fn new(symbols: &'a HashMap<String, Symbol>, remarks: &'a [String]) -> Self {
        Self { symbols, remarks, loops: Vec::new() }
    }

    pub fn block(&mut self, block: &[AstStatement]) -> Result<Vec<Statement>, String> {
        let mut lowered = Vec::new();
        for statement in block {
            let before = lowered.len();
            self.statement(statement, &mut lowered)?;
            // A statement that an option has removed takes its remark with it.
            if lowered.len() == before {
                lowered.pop_if(|last| matches!(last, Statement::Remark(_)));
            }
        }
        Ok(lowered)
    }

    fn statement(
        &mut self,
        statement: &AstStatement,
        out: &mut Vec<Statement>,
    ) -> Result<(), String> {
        match statement {
            AstStatement::Assignment(Ast::Signal(target), value) => {
                let path = self.path(target.trim_end_matches("$next"))?;
                let (span, target) = self.target(&path)?;
                let (value, wraps) = match value {
                    Ast::Signed(inner) => (&**inner, true),
                    exact => (exact, false),
                };
                let value = self.expr(value).map_err(|cause| format!("in `{path}`, {cause}"))?;
                if !wraps && (value.min < target.min || value.max > target.max) {
                    return Err(format!(
                        "`{path}` holds {} to {}, but is given {} to {}; widen it, or say `wrap`",
                        target.min, target.max, value.min, value.max
                    ));
                }
                out.push(Statement::Assign(span, value));
            }
            AstStatement::Link(links) => {
                for link in links {
                    let VerilogLink::Forward(link) = link else { continue };
                    self.join(&link.owner_name, &link.other_name, out)?;
                }
            }
            // `#[logic]` leaves a remark's number, and a circuit gives its text.
            AstStatement::Comment(text) => {
                let number =
                    text.strip_prefix("comment").map(|rest| rest.replace(['!', '(', ')'], ""));
                let numbered =
                    number.and_then(|it| self.remarks.get(it.trim().parse::<usize>().ok()?));
                out.push(Statement::Remark(numbered.unwrap_or(text).clone()));
            }
            AstStatement::If(branch) => {
                let test = self.expr(&branch.test)?;
                let otherwise = match &branch.otherwise {
                    Otherwise::Block(block) => block.as_slice(),
                    Otherwise::Conditional(next) => std::slice::from_ref(&**next),
                    Otherwise::None => &[],
                };
                match test.constant() {
                    Some(0) => out.extend(self.block(otherwise)?),
                    Some(_) => out.extend(self.block(&branch.then)?),
                    None => {
                        out.push(Statement::If(
                            test,
                            self.block(&branch.then)?,
                            self.block(otherwise)?,
                        ));
                    }
                }
            }
            AstStatement::Loop(each) => {
                for index in each.from.as_usize()..each.to.as_usize() {
                    self.loops.push((each.index.clone(), index));
                    out.extend(self.block(&each.block)?);
                    self.loops.pop();
                }
            }
            _ => return Err("only assignments, joins, `if` and `for` can be printed".into()),
        }
        Ok(())
    }

    /// The bits of a signal that this block drives, and its range.
    fn target(&self, path: &str) -> Result<(Span, &Expr), String> {
        let symbol = self.symbol(path)?;
        match (&*symbol.value.node, symbol.writable) {
            (Node::Signal(span), true) => Ok((*span, &symbol.value)),
            _ => Err(format!("`{path}` cannot be assigned here")),
        }
    }

    fn join(&self, to: &str, from: &str, out: &mut Vec<Statement>) -> Result<(), String> {
        let ((targets, to_share), (sources, from_share)) = (self.end(to)?, self.end(from)?);
        if targets.is_empty() && sources.is_empty() {
            return self.join_whole(&self.path(to)?, &self.path(from)?, out);
        }
        let share = |fields: &[String], index: Option<usize>, count| match index {
            Some(index) => fields.iter().skip(index * count).take(count).cloned().collect(),
            None => fields.to_vec(),
        };
        let (targets, sources): (Vec<_>, Vec<_>) =
            (share(&targets, to_share, sources.len()), share(&sources, from_share, targets.len()));
        if targets.len() != sources.len() {
            return Err(format!("`{to}` and `{from}` are joined, but differ in their fields"));
        }
        targets.iter().zip(&sources).try_for_each(|(to, from)| self.connect(to, from, out))
    }

    /// Joins the signals that have one name under both ends, each the way that it can be driven.
    fn join_whole(&self, to: &str, from: &str, out: &mut Vec<Statement>) -> Result<(), String> {
        let under_to = self.symbols.iter().filter_map(|(path, symbol)| {
            let other = format!("{from}${}", path.strip_prefix(to)?.strip_prefix('$')?);
            let Node::Signal(span) = *symbol.value.node else { return None };
            let ends = if symbol.writable {
                [path.clone(), other.clone()]
            } else {
                [other.clone(), path.clone()]
            };
            self.symbols.contains_key(&other).then_some(((span.net, span.lowest), ends))
        });
        let in_order: BTreeMap<_, _> = under_to.collect();
        in_order.values().try_for_each(|[to, from]| self.connect(to, from, out))
    }

    fn connect(&self, to: &str, from: &str, out: &mut Vec<Statement>) -> Result<(), String> {
        let ((span, target), source) = (self.target(to)?, self.read(from)?);
        if (source.min, source.max) != (target.min, target.max) {
            return Err(format!("`{to}` and `{from}` are joined, but differ in width or sign"));
        }
        out.push(Statement::Assign(span, source));
        Ok(())
    }

    /// The fields at one end of a join, and which share of them is meant.
    fn end(&self, name: &str) -> Result<(Vec<String>, Option<usize>), String> {
        let (name, share) = match name.strip_suffix(')').and_then(|it| it.split_once("$share(")) {
            Some((bus, index)) => (bus, Some(self.index(index)? as usize)),
            None => (name, None),
        };
        let path = self.path(name)?;
        let is_signal = self.symbols.contains_key(&path);
        Ok((if is_signal { vec![path] } else { self.fields(&path) }, share))
    }

    fn fields(&self, bus: &str) -> Vec<String> {
        let fields = (0..).map(|index| format!("{bus}${index}"));
        fields.take_while(|field| self.symbols.contains_key(field)).collect()
    }

    fn expr(&self, ast: &Ast) -> Result<Expr, String> {
        match ast {
            Ast::Signal(name) => self.read(name),
            Ast::Literal(literal) => match parse_literal(literal) {
                Some((value, 1)) => Ok(Expr::flag(value == 1)),
                Some((value, _)) => Ok(Expr::number(value)),
                None => Err("a literal is too large".into()),
            },
            Ast::Paren(inner) => self.expr(inner),
            Ast::Unsigned(inner) => self.expr(inner)?.retype(false),
            Ast::Unary(Unary::Not, inner) => self.expr(inner)?.not(),
            Ast::Unary(Unary::Neg, inner) => self.expr(inner)?.negate(),
            Ast::Binary(a, op, b) => {
                let (a, b) = (self.expr(a)?, self.expr(b)?);
                let takes_flags = !matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Shl | Op::Shr);
                // `hdl_gen` drops `.into()`, so the Rust type of such an operand is not known.
                if a.is_flag != b.is_flag || (a.is_flag && !takes_flags) {
                    return Err("a flag is used as a number without `unsigned_cast`".into());
                }
                Expr::binary(op.clone(), a, b)
            }
            Ast::Index(value, index) => self.slice(value, 1, index)?.retype(true),
            Ast::Slice(value, bits, lowest) => self.slice(value, *bits, lowest),
            Ast::Unary(Unary::Any, bus) => Expr::binary(Op::Ne, self.expr(bus)?, Expr::number(0)),
            Ast::Unary(Unary::All, bus) => {
                let flags = self.expr(bus)?;
                let all_ones = Expr::number(flags.max);
                Expr::binary(Op::Eq, flags, all_ones)
            }
            Ast::Signed(_) => Err("`wrap` must go around the whole value".into()),
            _ => Err("rust-hdl's casts and bit replacements cannot be printed".into()),
        }
    }

    /// A bus of unsigned fields as one number.
    fn whole_bus(&self, path: &str) -> Result<Expr, String> {
        self.symbol(&format!("{path}$0"))
            .map_err(|_| format!("`{path}` is not a signal of this block"))?;
        let (mut number, mut lowest) = (Expr::number(0), 0);
        for field in self.fields(path) {
            let field = self.read(&field)?.retype(false)?;
            if field.is_signed() || field.constant().is_some() {
                return Err(format!("`{path}` is not a bus of unsigned signals"));
            }
            let bits = field.width();
            let placed = Expr::binary(Op::Shl, field, Expr::number(lowest))?;
            number = Expr::binary(Op::BitOr, number, placed)?;
            lowest += i128::from(bits);
        }
        Ok(number)
    }

    fn slice(&self, value: &Ast, bits: usize, lowest: &Ast) -> Result<Expr, String> {
        let shifted = Expr::binary(Op::Shr, self.expr(value)?, self.expr(lowest)?)?;
        Expr::binary(Op::BitAnd, shifted, Expr::number((1 << bits.min(64)) - 1))
    }

    fn read(&self, name: &str) -> Result<Expr, String> {
        if let Some(index) = self.loop_index(name) {
            return Ok(Expr::number(index as i128));
        }
        let name: String = name.split_whitespace().collect();
        let Some((head, tail)) = name.split_once("$val()$index()]") else {
            let path = self.path(&name)?;
            let Some(symbol) = self.symbols.get(&path) else { return self.whole_bus(&path) };
            return match symbol.readable {
                true => Ok(symbol.value.clone()),
                false => Err(format!("`{path}` is a child's input, which cannot be read")),
            };
        };
        let (row, choice) = head.rsplit_once('[').ok_or("an index is not understood")?;
        let choice = self.read(choice)?;
        if choice.is_signed() || choice.width() > 8 {
            return Err(format!("the index of `{row}` must be unsigned, with 8 bits at most"));
        }
        self.multiplexer(&|index| format!("{row}[{index}]{tail}"), &choice, choice.width(), 0)
    }

    /// A balanced tree over `bits` low bits of `choice`, from entry `first` on.
    fn multiplexer(
        &self,
        entry: &dyn Fn(usize) -> String,
        choice: &Expr,
        bits: u32,
        first: usize,
    ) -> Result<Expr, String> {
        let Some(top) = bits.checked_sub(1) else { return self.read(&entry(first)) };
        let shifted = Expr::binary(Op::Shr, choice.clone(), Expr::number(top.into()))?;
        Expr::choose(
            Expr::binary(Op::BitAnd, shifted, Expr::number(1))?.retype(true)?,
            self.multiplexer(entry, choice, top, first + (1 << top))?,
            self.multiplexer(entry, choice, top, first)?,
        )
    }

    fn symbol(&self, path: &str) -> Result<&Symbol, String> {
        self.symbols.get(path).ok_or_else(|| format!("`{path}` is not a signal of this block"))
    }

    fn loop_index(&self, name: &str) -> Option<usize> {
        self.loops.iter().rev().find(|each| each.0 == name).map(|each| each.1)
    }

    /// `row[k + 1]$x` becomes `row$4$x` when k is 3, and `circuit["x"]` becomes `circuit$x`.
    fn path(&self, name: &str) -> Result<String, String> {
        let name: String = name.split_whitespace().collect();
        let Some((head, rest)) = name.split_once('[') else { return Ok(name) };
        let (index, tail) = rest.split_once(']').ok_or("an index is not understood")?;
        let member = match index.starts_with('"') {
            true => index.trim_matches('"').to_owned(),
            false => self.index(index)?.to_string(),
        };
        Ok(format!("{head}${member}{}", self.path(tail)?))
    }

    fn index(&self, sum: &str) -> Result<isize, String> {
        let factor = |text: &str| {
            let constant = || Some(self.symbols.get(text)?.value.constant()? as isize);
            text.parse().ok().or_else(|| Some(self.loop_index(text)? as isize)).or_else(constant)
        };
        let term = |text: &str| text.split('*').map(factor).product::<Option<isize>>();
        let index = sum.replace('-', "+-1*").split('+').map(term).sum::<Option<_>>();
        index.ok_or_else(|| {
            format!("`{sum}` is not a sum of products of loop indices and constants")
        })
    }
}
