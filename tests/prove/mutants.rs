//! Small random changes to a module's Verilog.

use rand::Rng;
use rand::seq::IndexedRandom;

const SWAPS: &[(&str, &[&str])] = &[
    (" + ", &[" - ", " ^ "]),
    (" - ", &[" + "]),
    (" * ", &[" + "]),
    (" == ", &[" != ", " >= "]),
    (" != ", &[" == "]),
    (" < ", &[" <= ", " > "]),
    (" > ", &[" >= "]),
    (" >= ", &[" > ", " == "]),
    (" && ", &[" || "]),
    (" || ", &[" && "]),
    (" & ", &[" | "]),
    (" | ", &[" & ", " ^ "]),
    (" ^ ", &[" | "]),
    (" << ", &[" >> "]),
    (" >> ", &[" << "]),
    (" >>> ", &[" >> "]),
    ("if (", &["if (1'b1 || ", "if (1'b0 && "]),
];

/// One line of a module, changed.
pub struct Mutant {
    /// Counted from 0.
    pub line: usize,
    pub text: String,
}

impl Mutant {
    pub fn apply(&self, module: &str) -> String {
        let mut lines: Vec<&str> = module.lines().collect();
        lines[self.line] = &self.text;
        lines.join("\n")
    }

    /// Whether it only spells the line's constant another way.
    pub fn is_respelling(&self, module: &str) -> bool {
        fn value(line: &str) -> Option<&str> {
            expression(line).map(|(start, end)| &line[start..end])
        }
        let old = module.lines().nth(self.line).and_then(value).unwrap_or_default();
        let is_zero = old == "0"
            || old.split_once('\'').is_some_and(|(bits, digits)| {
                bits.parse::<u32>().is_ok() && digits[1..].chars().all(|digit| digit == '0')
            });
        match value(&self.text) {
            Some("0") => is_zero,
            Some("~0") => old == "1'b1",
            _ => false,
        }
    }
}

/// The lines that hold logic or a constant. The rows of a table count as one, so as not to swamp them.
pub fn sites(module: &str, random: &mut impl Rng) -> Vec<usize> {
    let lines = module.lines().map(str::trim).enumerate();
    let (rows, mut lines): (Vec<_>, Vec<_>) = (lines.skip_while(|it| it.1 != ");"))
        .filter(|(_, line)| line.contains('=') || line.starts_with('.'))
        .filter(|(_, line)| {
            !["//", ".clk(", "wire unused", "(*"].iter().any(|it| line.starts_with(it))
        })
        .partition(|it| it.1.contains(": word = "));
    lines.extend(rows.choose(random));
    lines.into_iter().map(|it| it.0).collect()
}

/// One of the changes that this line allows: an operator, a constant, a negation, a stuck or a
/// rarely wrong value.
pub fn mutate(module: &str, line: usize, random: &mut impl Rng) -> Option<Mutant> {
    let text = module.lines().nth(line)?;
    let splice = |at: usize, length: usize, new: &str| {
        format!("{}{new}{}", &text[..at], &text[at + length..])
    };
    let mut changes = Vec::new();
    for (old, news) in SWAPS {
        for (at, _) in text.match_indices(old) {
            changes.push(splice(at, old.len(), news.choose(random)?));
        }
    }
    for (at, _) in text.match_indices(['!', '~']).filter(|it| !text[it.0 + 1..].starts_with('=')) {
        changes.push(splice(at, 1, ""));
    }
    for (at, _) in text.match_indices('\'') {
        let end = text[at + 2..]
            .find(|c: char| !c.is_ascii_hexdigit())
            .map_or(text.len(), |it| at + 2 + it);
        let digit = text[..end].chars().next_back()?.to_digit(16)?;
        changes.push(splice(end - 1, 1, &format!("{:x}", digit ^ 1)));
    }
    if let Some((start, end)) = expression(text) {
        let old = &text[start..end];
        changes.push(splice(start, old.len(), ["0", "~0"].choose(random)?));
        if let Some((input, bits)) =
            wide_inputs(module).choose(random).filter(|_| !text.contains("localparam"))
        {
            let bits = 16.min(*bits);
            let value = random.random_range(0..1 << bits);
            let rare = format!("({old}) ^ ({input}[{}:0] == {bits}'d{value})", bits - 1);
            changes.push(splice(start, old.len(), &rare));
        }
    }
    Some(Mutant { line, text: changes.choose(random)?.clone() })
}

/// The whole of what a line assigns or connects to an input, if it ends on that line.
fn expression(line: &str) -> Option<(usize, usize)> {
    if line.trim_start().starts_with('.') {
        let (start, end) = (line.find('(')? + 1, line.rfind(')')?);
        return (line.matches('(').count() == line.matches(')').count()).then_some((start, end));
    }
    let start = line.rfind(" <= ").map(|at| at + 4).or(line.rfind(" = ").map(|at| at + 3))?;
    Some((start, line.strip_suffix(';')?.len()))
}

fn wide_inputs(module: &str) -> Vec<(&str, u32)> {
    let inputs = module.lines().filter_map(|line| {
        let (top_bit, name) = line.trim().strip_prefix("input wire [")?.split_once(":0] ")?;
        Some((name.trim_end_matches(','), top_bit.parse::<u32>().ok()? + 1))
    });
    inputs.filter(|it| it.1 >= 4).collect()
}
