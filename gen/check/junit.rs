//! Results as JUnit XML: a test case for each vector on each engine.

use super::run::Run;

pub(super) fn xml(runs: &[Run]) -> String {
    let totals = format!(
        r#"name="firstpath cosim" tests="{}" failures="{}" errors="0" time="{:.3}""#,
        runs.len(),
        runs.iter().filter(|run| !run.ok).count(),
        runs.iter().map(|run| run.seconds).sum::<f64>(),
    );
    let cases: String = runs.iter().map(case).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  \
         <testsuite {totals}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}

fn case(run: &Run) -> String {
    let opening = format!(
        r#"    <testcase classname="{}.{}" name="{}" time="{:.3}""#,
        run.top,
        run.engine,
        escaped(&run.vector),
        run.seconds
    );
    let failures: Vec<String> = run.failures.iter().map(|failure| escaped(failure)).collect();
    match failures.first() {
        None => format!("{opening}/>\n"),
        Some(first) => format!(
            "{opening}>\n      <failure message=\"{first}\">{}</failure>\n    </testcase>\n",
            failures.join("\n")
        ),
    }
}

fn escaped(text: &str) -> String {
    // XML has no way to write most control characters.
    let text = text.replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', "?");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
