//! Indentation and line breaks.

const LINE_COLUMNS: usize = 100;

/// `lines` at `depth` levels of indentation, with long ones broken at spaces.
pub fn indented(lines: &[String], depth: usize) -> String {
    let mut text = String::new();
    for line in lines {
        let code = line.trim_start();
        let margin = " ".repeat(2 * depth + line.len() - code.len());
        // An attribute holds strings, which cannot be broken.
        if code.starts_with("(*") {
            text += &format!("{margin}{code}\n");
        } else {
            text += &wrapped(code, &margin, &format!("{margin}    "));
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

fn wrapped(text: &str, first_margin: &str, later_margin: &str) -> String {
    let mut lines = vec![first_margin.to_owned()];
    for (index, word) in text.split(' ').enumerate() {
        let last = lines.len() - 1;
        if index > 0 && lines[last].len() + word.len() >= LINE_COLUMNS {
            lines.push(format!("{later_margin}{word}"));
        } else {
            lines[last] += if index > 0 { " " } else { "" };
            lines[last] += word;
        }
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}
