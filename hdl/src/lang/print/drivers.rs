//! The one expression that drives each wire, and the checks that it makes plain logic.

use std::collections::{HashMap, HashSet};

use super::expr::{Expr, Span};
use super::lower::Statement;

/// The value of `wire` after `statements`, or `None` if some path leaves it unassigned.
pub fn driver(
    wire: Span,
    statements: &[Statement],
    mut value: Option<Expr>,
) -> Result<Option<Expr>, String> {
    for statement in statements.iter().filter(|statement| assigns(statement, &|span| span == wire))
    {
        value = match statement {
            Statement::Remark(_) => value,
            Statement::Assign(_, assigned) => Some(assigned.clone()),
            Statement::If(test, yes, no) => {
                match (driver(wire, yes, value.clone())?, driver(wire, no, value)?) {
                    (Some(yes), Some(no)) => Some(Expr::choose(test.clone(), yes, no)?),
                    _ => None,
                }
            }
        };
    }
    Ok(value)
}

/// Whether `statement` assigns any signal that is `wanted`.
pub fn assigns(statement: &Statement, wanted: &dyn Fn(Span) -> bool) -> bool {
    match statement {
        Statement::Remark(_) => false,
        Statement::Assign(target, _) => wanted(*target),
        Statement::If(_, yes, no) => yes.iter().chain(no).any(|inner| assigns(inner, wanted)),
    }
}

/// The nets that `statements` read.
pub fn reads(statements: &[Statement]) -> HashSet<usize> {
    let mut nets = HashSet::new();
    for statement in statements {
        if let Statement::Assign(_, value) | Statement::If(value, ..) = statement {
            value.visit_signals(&mut |span| _ = nets.insert(span.net));
        }
        if let Statement::If(_, yes, no) = statement {
            nets.extend(reads(yes).union(&reads(no)));
        }
    }
    nets
}

/// Each remark on a statement that assigns no register, with the first net that it does assign.
pub fn wire_remarks<'a>(
    statements: &'a [Statement],
    is_register: &dyn Fn(Span) -> bool,
) -> Vec<(usize, &'a str)> {
    let mut remarks = Vec::new();
    for (index, statement) in statements.iter().enumerate() {
        match (statement, statements.get(index + 1)) {
            (Statement::Remark(text), Some(next)) if !assigns(next, is_register) => {
                remarks.extend(first_net(next).map(|net| (net, text.as_str())));
            }
            (Statement::If(_, yes, no), _) => {
                remarks.extend([yes, no].iter().flat_map(|arm| wire_remarks(arm, is_register)));
            }
            _ => {}
        }
    }
    remarks
}

fn first_net(statement: &Statement) -> Option<usize> {
    match statement {
        Statement::Remark(_) => None,
        Statement::Assign(target, _) => Some(target.net),
        Statement::If(_, yes, no) => yes.iter().chain(no).find_map(first_net),
    }
}

/// A wire that depends on itself with no register between, if there is one.
pub fn find_loop(drivers: &[(Span, Expr)]) -> Option<Span> {
    let mut waiting: HashMap<Span, Vec<Span>> = HashMap::new();
    for (wire, value) in drivers {
        let sources = waiting.entry(*wire).or_default();
        value.visit_signals(&mut |source| sources.push(source));
    }
    loop {
        let settled =
            |sources: &Vec<Span>| sources.iter().all(|source| !waiting.contains_key(source));
        let ready: Vec<Span> = waiting.iter().filter(|w| settled(w.1)).map(|w| *w.0).collect();
        if ready.is_empty() {
            return drivers.iter().map(|driver| driver.0).find(|wire| waiting.contains_key(wire));
        }
        for wire in ready {
            waiting.remove(&wire);
        }
    }
}
