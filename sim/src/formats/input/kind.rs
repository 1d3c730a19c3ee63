//! Tells one kind of file from another, for when the wrong one was named.

/// Each kind of TOML file, with the top-level keys that mark it and its reader. The first that fits
/// counts.
const KINDS: [(&[&str], &str, &str); 4] = [
    (&["trials", "seed", "receiver", "attack"], "a scenario", "`simulate`"),
    (&["lane", "samples"], "a vector", "`cosim`"),
    (&["phy"], "a profile", "`receive --profile`"),
    (&["target", "name"], "a configuration", "`build`, `generate`, `report` and `prove`"),
];

/// The cause and the remedy, if a file with the top-level keys `found` is of another kind than the
/// one that takes `wanted`. One stray key in a file of the right kind does not make it so.
pub(super) fn mismatch(found: &[&str], wanted: &[&str]) -> Option<(String, String)> {
    let kind =
        |keys: &[&str]| KINDS.iter().find(|kind| kind.0.iter().any(|key| keys.contains(key)));
    let ((_, name, reader), (marks, wanted_name, _)) = (kind(found)?, kind(wanted)?);
    (!marks.iter().any(|mark| found.contains(mark))).then(|| {
        let cause = format!("this seems to be {name}, not {wanted_name}");
        (cause, format!("give {wanted_name} here; {name} is for {reader}"))
    })
}
