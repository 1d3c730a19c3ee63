//! Indentation and line breaks.

const LINE_COLUMNS: usize = 100;

/// Tools take a comment that begins with one of these for an order, so no line is broken before one.
const PRAGMAS: [&str; 4] = ["pragma", "synopsys", "synthesis", "verilator"];

/// `lines` at `depth` levels of indentation, with long ones broken at spaces.
pub fn indented(lines: &[String], depth: usize) -> String {
    let mut text = String::new();
    for line in lines {
        let code = line.trim_start();
        let margin = " ".repeat(2 * depth + line.len() - code.len());
        // An attribute holds strings, which cannot be broken.
        if code.starts_with("(*") {
            text += &format!("{margin}{code}\n");
        } else if let Some(words) = code.strip_prefix("// ") {
            text += &wrapped(words, &format!("{margin}// "), &format!("{margin}// "));
        } else {
            let (fits, inset) = (margin.len() + code.len() < LINE_COLUMNS, format!("{margin}    "));
            for (index, arm) in (if fits { vec![code] } else { arms(code) }).iter().enumerate() {
                text += &wrapped(arm, if index == 0 { &margin } else { &inset }, &inset);
            }
        }
    }
    text
}

/// `text` as `//` comment lines. A line that begins with a space is part of a table, and stays whole.
pub fn comment(text: &str) -> String {
    let line = |line: &str| match line.starts_with(' ') {
        true => format!("// {line}\n"),
        false => wrapped(line, "// ", "// "),
    };
    text.lines().map(line).collect()
}

/// Puts a comma after each item but the last.
pub fn comma_separated(mut items: Vec<String>) -> Vec<String> {
    let all_but_last = items.len().saturating_sub(1);
    items[..all_but_last].iter_mut().for_each(|item| item.push(','));
    items
}

/// Each line of `items` under its doc comment, which a run of items shares.
pub fn documented<'a>(items: impl IntoIterator<Item = (&'a str, String)>) -> Vec<String> {
    let (mut lines, mut last) = (Vec::new(), "");
    for (doc, line) in items {
        if doc != std::mem::replace(&mut last, doc) {
            lines.extend(remark(doc));
        }
        lines.push(line);
    }
    lines
}

/// `text` as comment lines for [`indented`].
pub fn remark(text: &str) -> impl Iterator<Item = String> {
    text.lines().filter(|line| !line.is_empty()).map(|line| format!("// {line}"))
}

/// `head` over `body`, on one line if that is all it takes and `always_block` allows.
pub fn nested(head: String, body: Vec<String>, always_block: bool) -> Vec<String> {
    if let ([only], false) = (body.as_slice(), always_block) {
        return vec![format!("{head} {only}")];
    }
    let body = body.into_iter().map(|line| format!("  {line}"));
    [format!("{head} begin")].into_iter().chain(body).chain(["end".into()]).collect()
}

/// A vector's range, ready for its name.
pub fn range(bits: u32) -> String {
    if bits == 1 { String::new() } else { format!("[{}:0] ", bits - 1) }
}

/// `code` cut after each outermost `:` and `||`, so that each alternative has a line.
fn arms(code: &str) -> Vec<&str> {
    let (mut arms, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, letter) in code.char_indices() {
        match letter {
            '(' | '{' | '[' => depth += 1,
            ')' | '}' | ']' => depth -= 1,
            ' ' if depth == 0 && (code[..at].ends_with(" :") || code[..at].ends_with("||")) => {
                arms.push(&code[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    arms.push(&code[start..]);
    arms
}

fn is_pragma(word: &str) -> bool {
    PRAGMAS.iter().any(|pragma| word.to_lowercase().starts_with(pragma))
}

fn wrapped(text: &str, first_margin: &str, later_margin: &str) -> String {
    let mut lines = vec![first_margin.to_owned()];
    for (index, word) in text.split(' ').enumerate() {
        let last = lines.len() - 1;
        if index > 0 && lines[last].len() + word.len() >= LINE_COLUMNS && !is_pragma(word) {
            lines.push(format!("{later_margin}{word}"));
        } else {
            lines[last] += if index > 0 { " " } else { "" };
            lines[last] += word;
        }
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}
