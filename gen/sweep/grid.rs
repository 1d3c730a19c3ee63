//! The cores that `--vary` asks for.

use firstpath_model::CoreParams;
use firstpath_sim::formats::input::{self, Document, Error, Result};

/// Each core takes a synthesis, so about half a minute.
const LIMIT_CORES: usize = 256;

/// One `--vary`: a key of `[core]` and its values, as TOML.
pub struct Axis {
    pub key: &'static str,
    values: Vec<String>,
}

/// One core, and the value that it has on each axis.
pub struct Variant {
    pub core: CoreParams,
    pub values: Vec<String>,
}

impl Axis {
    /// `KEY=1,4,6`, where an item may be a range such as `2..8`, both ends included.
    pub fn parse(text: &str) -> Result<Self> {
        let malformed = |cause: &str| {
            let remedy = "write it as `--vary clamp_bits=1,4,6` or `--vary clamp_bits=2..8`";
            Error::new(format!("`--vary {}` {cause}", text.escape_debug()), remedy)
        };
        let (key, list) = text.split_once('=').ok_or_else(|| malformed("has no `=`"))?;
        let keys: Vec<_> = input::core_keys().iter().map(|&key| (key, key)).collect();
        let key = input::choose("--vary", key.trim().trim_start_matches("core."), &keys)?;
        let mut values = Vec::new();
        for item in list.to_lowercase().split([',', ';', ' ']).filter(|item| !item.is_empty()) {
            let (first, last) = item.split_once("..").unwrap_or((item, item));
            let items = match (first.parse::<u16>(), last.trim_start_matches('=').parse()) {
                (Ok(first), Ok(last)) if first <= last => {
                    (first..=last).take(LIMIT_CORES + 1).map(|value| value.to_string()).collect()
                }
                _ if item.parse::<bool>().is_ok() => vec![item.to_owned()],
                _ => {
                    return Err(malformed(
                        "has a value that is not a count, a range or true or false",
                    ));
                }
            };
            for item in items {
                if !values.contains(&item) && values.len() <= LIMIT_CORES {
                    values.push(item);
                }
            }
        }
        if values.is_empty() { Err(malformed("has no values")) } else { Ok(Self { key, values }) }
    }
}

/// Every combination of the axes' values on `base`, but for sign cores with the energy rule.
pub fn variants(base: &CoreParams, axes: &[Axis]) -> Result<Vec<Variant>> {
    let mut combinations = vec![Vec::new()];
    for (index, axis) in axes.iter().enumerate() {
        if axes[..index].iter().any(|earlier| earlier.key == axis.key) {
            let cause = format!("`{}` is varied twice", axis.key);
            return Err(Error::new(cause, "list all its values in one `--vary`"));
        }
        if combinations.len() * axis.values.len() > LIMIT_CORES {
            let cause = format!("the sweep has more than {LIMIT_CORES} cores");
            return Err(Error::new(cause, "vary fewer keys, or give fewer values"));
        }
        let extended = |start: &Vec<String>| {
            let with = |value: &String| [&start[..], std::slice::from_ref(value)].concat();
            axis.values.iter().map(with).collect::<Vec<_>>()
        };
        combinations = combinations.iter().flat_map(extended).collect();
    }
    let (mut variants, mut impossible) = (Vec::new(), None);
    for values in combinations {
        let given = |key: &str| Some(&*values[axes.iter().position(|axis| axis.key == key)?]);
        let is_sign = given("clamp_bits").map_or(base.is_sign(), |bits| bits == "1");
        match vary(base, is_sign, given) {
            Ok(core) => variants.push(Variant { core, values }),
            Err(error) if is_sign && given("energy_rule") == Some("true") => {
                impossible = Some(error)
            }
            Err(error) => return Err(error),
        }
    }
    impossible.filter(|_| variants.is_empty()).map_or(Ok(variants), Err)
}

/// Through the reader of `[core]`, so that a flag has the same ranges and messages as a file.
fn vary<'a>(
    base: &CoreParams,
    is_sign: bool,
    given: impl Fn(&str) -> Option<&'a str>,
) -> Result<CoreParams> {
    let mut text = String::from("[core]\n");
    for (key, value) in input::core_toml(base).lines().filter_map(|line| line.split_once(" = ")) {
        // Across the line between sign and clamp cores, the rule takes its default.
        let follows_clamp = key == "energy_rule" && is_sign != base.is_sign();
        if let Some(value) = given(key).or((!follows_clamp).then_some(value)) {
            text += &format!("{key} = {value}\n");
        }
    }
    input::core_over(&Document::parse("--vary", text)?.root(&["core"])?, *base)
}
