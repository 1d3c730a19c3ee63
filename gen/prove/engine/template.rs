//! The harnesses' own preprocessor, which fits their text to one `[core]`.
//!
//! `` `include `` brings in a file, and `` `ifdef HAS_... `` asks for an option of the core. A line
//! that ends in `// each of N` is repeated with `#` from 0 to N - 1; for an included file, `@` counts.

use firstpath_hdl::registers::Register;

/// The name and the text of each file in a folder.
pub type Folder = &'static [(&'static str, &'static str)];

/// The [`Folder`] that lies beside the caller's source.
macro_rules! files {
    ($folder:literal: $($name:literal)*) => {
        &[$(($name, include_str!(concat!($folder, "/", $name)))),*]
    };
}
pub(crate) use files;

#[derive(Default)]
pub struct Template {
    folders: Vec<Folder>,
    options: Vec<&'static str>,
    parameters: Vec<(String, u32)>,
    /// The declarations of those that are wider than a word.
    tables: String,
}

impl Template {
    pub fn add(&mut self, folders: [Folder; 2]) {
        self.folders.extend(folders);
    }

    /// Declares a parameter that is wider than a word.
    pub fn declare(&mut self, table: &str) {
        self.tables += table;
    }

    pub fn choose(&mut self, option: &'static str) {
        self.options.push(option);
    }

    pub fn set<'a>(&mut self, values: impl IntoIterator<Item = (&'a str, u32)>) {
        self.parameters.extend(values.into_iter().map(|(name, value)| (name.into(), value)));
    }

    /// Each register's offset, `_MASK` and `_WORDS`, and each field's lowest bit and `_WIDTH`.
    pub fn set_registers<'a>(&mut self, registers: impl IntoIterator<Item = &'a Register>) {
        for register in registers {
            let mut mask = 0;
            for field in register.fields {
                let width = format!("{}_WIDTH", field.name);
                self.set([(field.name, field.lowest_bit), (&*width, field.bits)]);
                mask |= u32::MAX >> (32 - field.bits) << field.lowest_bit;
            }
            let name = format!("{}_MASK", register.name);
            let words = format!("{}_WORDS", register.name);
            self.set([(register.name, register.offset), (&*name, mask), (&*words, register.words)]);
        }
    }

    pub fn localparams(&self) -> String {
        let line = |(name, value): &(String, u32)| match i32::try_from(*value) {
            Ok(value) => format!("localparam {name} = {value};\n"),
            Err(_) => format!("localparam {name} = 32'h{value:x};\n"),
        };
        self.parameters.iter().map(line).collect::<String>() + &self.tables
    }

    /// A file's lines. A macro that runs over several comes as one.
    pub fn statements(&self, file: &str) -> Vec<String> {
        let mut statements: Vec<String> = Vec::new();
        for line in self.expand(file) {
            match statements.last_mut() {
                Some(open) if is_open(open) => *open += &format!("\n{line}"),
                _ => statements.push(line),
            }
        }
        statements
    }

    fn expand(&self, file: &str) -> Vec<String> {
        let mut files = self.folders.iter().copied().flatten();
        let found = files.find(|it| it.0 == file).map(|it| it.1);
        let text = found.expect("a harness names only the files that its suite lists");
        let (mut lines, mut conditions) = (Vec::new(), Vec::new());
        for line in text.lines() {
            if let Some(option) = line.trim().strip_prefix("`ifdef ") {
                conditions.push(self.options.contains(&option));
            } else if line.trim() == "`else" {
                let met = conditions.pop() == Some(true);
                conditions.push(!met);
            } else if line.trim() == "`endif" {
                conditions.pop();
            } else if !conditions.contains(&false) {
                lines.extend(self.repeat(line));
            }
        }
        lines
    }

    fn repeat(&self, line: &str) -> Vec<String> {
        let (line, count) = match line.split_once(" // each of ") {
            Some((line, count)) => (line, Some(self.count(count))),
            None => (line, None),
        };
        let (lines, counter) = match line.trim().strip_prefix("`include ") {
            Some(file) => (self.expand(file.trim_matches('"')), "@"),
            None => (vec![line.to_owned()], "#"),
        };
        let Some(count) = count else { return lines };
        // The `@` of an event is not a counter.
        let numbered = |line: &String, index: u32| {
            line.replace(counter, &index.to_string())
                .replace(&format!("always {index}"), "always @")
        };
        (0..count).flat_map(|index| lines.iter().map(move |line| numbered(line, index))).collect()
    }

    pub fn count(&self, name: &str) -> u32 {
        let parameter = self.parameters.iter().find(|it| it.0 == name).map(|it| it.1);
        parameter.or(name.parse().ok()).expect("a line repeats by a number or a parameter")
    }
}

fn is_open(statement: &str) -> bool {
    let count = |bracket| statement.matches(bracket).count();
    let is_macro = statement.trim_start().strip_prefix('`');
    is_macro.is_some_and(|it| it.starts_with(char::is_uppercase)) && count('(') > count(')')
}

/// The name and the arguments of the macro that is the whole of `statement`.
pub fn call(statement: &str) -> Option<(&str, Vec<&str>)> {
    let (name, list) = statement.trim().strip_prefix('`')?.strip_suffix(')')?.split_once('(')?;
    let (mut arguments, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, symbol) in list.char_indices() {
        match symbol {
            '(' | '{' => depth += 1,
            ')' | '}' => depth -= 1,
            ',' if depth == 0 => {
                arguments.push(list[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    arguments.push(list[start..].trim());
    Some((name, arguments))
}
