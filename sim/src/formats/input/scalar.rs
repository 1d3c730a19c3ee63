//! Single values as people type them, for files and flags alike.

use firstpath_model::Invalid;

use super::quoted;

/// 128 bits as 32 hex digits, with or without `0x`, spaces, colons, commas, dashes or underscores.
/// It may be pasted from a C initialiser, with braces and suffixes.
/// An error never repeats `text`, which may be a key. clap would, so do not use this as a
/// `value_parser` for one.
///
/// ```
/// let spaced = firstpath_sim::input::hex128("v", "0x00000001 0x00000000 00:00:00:00 0000_00FF");
/// assert_eq!(spaced, Ok(1 << 96 | 255));
/// ```
pub fn hex128(key: &'static str, text: &str) -> Result<u128, Invalid> {
    hex(key, text, u128::BITS as usize)
}

/// [`hex128`] for a value of `bits` bits.
pub(crate) fn hex(key: &'static str, text: &str, bits: usize) -> Result<u128, Invalid> {
    let wanted = bits / 4;
    let bare = text.trim().trim_end_matches(';').trim_matches(['{', '}', '[', ']', '"', '\'']);
    let digits: String = (bare.split(','))
        .map(|word| word.trim().trim_end_matches(['u', 'U', 'l', 'L']))
        .flat_map(|word| word.split(|c: char| c.is_whitespace() || ":_-".contains(c)))
        .map(|word| word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word))
        .collect();
    let cause = match digits.chars().position(|c| !c.is_ascii_hexdigit()) {
        Some(at) => format!("digit {} of `{key}` is not a hex digit", at + 1),
        None => match u128::from_str_radix(&digits, 16) {
            Ok(value) if digits.len() == wanted => return Ok(value),
            _ => format!("`{key}` has {} hex digits, not {wanted}", digits.len()),
        },
    };
    let remedy = format!("give {bits} bits as {wanted} hex digits, leading zeros included");
    Err(Invalid::new(key, cause, remedy))
}

/// A finite number. A typeset minus sign and underscores between digits are accepted.
pub fn number(text: &str) -> Option<f64> {
    let plain = text.trim().replace(['\u{2212}', '\u{2013}'], "-").replace('_', "");
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// A false-acceptance probability: `2^-48`, `2**-48`, `10^-6`, `1e-6` or `0.001`.
///
/// ```
/// use firstpath_sim::input::rho;
/// assert_eq!(rho("2**-2"), Ok(0.25));
/// assert_eq!(rho("10^(-6)"), rho("1E-6"));
/// assert!(rho("2^48").is_err());
/// ```
pub fn rho(text: &str) -> Result<f64, Invalid> {
    let plain = text.replace("**", "^").replace(|c: char| c.is_whitespace(), "");
    let power = |base: &str, exponent: &str| {
        let (base, exponent) =
            (number(base)?, number(exponent.trim_matches(['(', ')', '{', '}']))?);
        // Through the decimal parser, so that 10^-6 is the same float as 1e-6.
        let decimal = (base == 10.0).then(|| number(&format!("1e{exponent}"))).flatten();
        decimal.or((base > 0.0).then(|| base.powf(exponent)))
    };
    let value = plain.split_once('^').map_or_else(|| number(&plain), |(b, e)| power(b, e));
    let cause = match value {
        Some(value) if value.is_normal() && value > 0.0 && value < 1.0 => return Ok(value),
        Some(_) => "which is out of range",
        None => "which is not a number",
    };
    Err(Invalid::new(
        "rho",
        format!("`rho` is {}, {cause}", quoted(text)),
        "give a probability of at least 2^-1022 and below 1, such as 2^-48 or 1e-6",
    ))
}

/// The option that `text` names, in any letter case and with `-`, `_` or a space between words.
pub fn choose<T: Clone>(
    key: &'static str,
    text: &str,
    options: &[(&str, T)],
) -> Result<T, Invalid> {
    if let Some((_, value)) = options.iter().find(|(name, _)| folded(name) == folded(text)) {
        return Ok(value.clone());
    }
    let names: Vec<&str> = options.iter().map(|(name, _)| *name).collect();
    let cause = format!("`{key}` is {}, which is not one of its choices", quoted(text));
    Err(Invalid::new(key, cause, suggest(text, &names)))
}

fn folded(word: &str) -> String {
    word.trim().to_lowercase().replace(['-', ' '], "_")
}

/// A remedy for a `word` that is not one of `known`.
pub(crate) fn suggest(word: &str, known: &[&str]) -> String {
    let word: String = folded(word).chars().take(64).collect();
    let likeness = |name: &str| {
        let name = folded(name);
        strsim::jaro_winkler(&word, &name).max(strsim::normalized_damerau_levenshtein(&word, &name))
    };
    let near = |name: &str| likeness(name) > 0.8 || strsim::osa_distance(&word, name) == 1;
    let all = known.join(", ");
    match known.iter().filter(|name| near(name)).max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
    {
        Some(name) => format!("did you mean `{name}`? The choices are: {all}"),
        None => format!("the choices are: {all}"),
    }
}
