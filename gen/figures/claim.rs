//! A measured value beside the one that was expected.

use serde::Serialize;

/// How a measured value must stand to the expected one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "relation", content = "tolerance", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Relation {
    /// No further from it than this.
    Within(f64),
    /// Not below it.
    AtLeast,
    /// Not above it.
    AtMost,
}

/// One statement, checked.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// What is claimed, with its unit.
    pub name: String,
    /// From the paper, a closed form or a target.
    pub expected: f64,
    /// NaN if it could not be measured, which fails.
    pub measured: f64,
    /// What `measured` is held to.
    #[serde(flatten)]
    pub relation: Relation,
    /// Whether it met that.
    pub holds: bool,
}

impl Claim {
    pub(super) fn new(name: String, relation: Relation, expected: f64, measured: f64) -> Self {
        let holds = match relation {
            Relation::Within(tolerance) => (measured - expected).abs() <= tolerance,
            Relation::AtLeast => measured >= expected,
            Relation::AtMost => measured <= expected,
        };
        Self { name, expected, measured, relation, holds }
    }

    pub(super) fn row(&self) -> Vec<String> {
        let figures = |value: f64, digits: usize| {
            format!("{value:.0$e}", digits - 1).parse().unwrap_or(value).to_string()
        };
        let expected = figures(self.expected, 4);
        let expected = match self.relation {
            Relation::Within(tolerance) => format!("{expected} +- {}", figures(tolerance, 2)),
            Relation::AtLeast => format!("{expected} or more"),
            Relation::AtMost => format!("{expected} or less"),
        };
        let holds = if self.holds { "yes" } else { "NO" };
        vec![self.name.clone(), expected, figures(self.measured, 4), holds.into()]
    }
}

#[cfg(test)]
mod tests {
    use super::Relation::*;
    use super::*;

    #[test]
    fn a_claim_fails_on_the_wrong_side_or_with_no_measurement() {
        for (relation, good, bad) in
            [(Within(0.1), 0.95, 1.2), (AtLeast, 1.0, 0.9), (AtMost, 1.0, 1.1)]
        {
            let holds = |measured| Claim::new(String::new(), relation, 1.0, measured).holds;
            assert_eq!([good, bad, f64::NAN].map(holds), [true, false, false]);
        }
    }
}
