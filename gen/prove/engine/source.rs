//! Verilog as text, before Yosys has read it.

use std::collections::HashSet;

/// The names, numbers and symbols of `text`, without its comments and strings.
pub fn words(text: &str) -> Vec<&str> {
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    let (mut words, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let skipped =
            [("//", "\n"), ("/*", "*/"), ("\"", "\"")].iter().find_map(|(open, close)| {
                Some(rest.strip_prefix(open)?.split_once(close).map_or("", |it| it.1))
            });
        let after = skipped.unwrap_or_else(|| {
            let length = rest.find(|c| !in_word(c)).unwrap_or(rest.len()).max(first.len_utf8());
            words.push(&rest[..length]);
            &rest[length..]
        });
        rest = after.trim_start();
    }
    words
}

/// Each module's name, and its words from there to its end.
pub fn modules<'a, 'b>(words: &'b [&'a str]) -> impl Iterator<Item = (&'a str, &'b [&'a str])> {
    words.split(|word| *word == "endmodule").filter_map(|module| {
        let module = &module[module.iter().position(|word| *word == "module")? + 1..];
        Some((*module.first()?, module))
    })
}

/// The files that declare one of `tops`, or a module that such a file names, and so on.
pub fn needed<'a>(files: &[&'a str], tops: &[String]) -> Vec<&'a str> {
    let words: Vec<_> = files.iter().map(|file| words(file)).collect();
    let mut named: HashSet<&str> = tops.iter().map(String::as_str).collect();
    let mut taken = vec![false; files.len()];
    let declares =
        |file: &[&str], named: &HashSet<&str>| modules(file).any(|(name, _)| named.contains(name));
    while let Some(file) = (0..files.len()).find(|&it| !taken[it] && declares(&words[it], &named)) {
        taken[file] = true;
        named.extend(&words[file]);
    }
    files.iter().zip(taken).filter(|it| it.1).map(|it| *it.0).collect()
}
