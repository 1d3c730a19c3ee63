//! FiRa sessions and lists of keys.

mod input;
mod keys;
mod lists;
mod rounds;
mod slots;

use serde_json::Value;

use crate::command::run;
use crate::common::Sandbox;

const SESSION_KEY: &str = "44796e616d69635354534e6f526f7430";

/// Short packets, so that a test can have many.
const PHY: &str = "format = 1\n[phy]\ncode = 25\nsync_symbols = 32\nsfd = 2\nchannel = 9\n\
    [sts]\nsegment_length = 16\n";

/// A dynamic session with the default schedule, and `more` in its `[fira]` table.
fn dynamic(more: &str) -> String {
    format!(
        "{PHY}[fira]\nmode = 'dynamic'\nsession_id = 7\nsession_key = '{SESSION_KEY}'\n{more}\n"
    )
}

fn static_mode(more: &str) -> String {
    format!(
        "{PHY}[fira]\nmode = 'static'\nsession_id = 7\nv_upper64 = '0102030405060708'\n{more}\n"
    )
}

/// A folder with `profile` as `p.toml` and its recording as `c`, and what was sent.
#[track_caller]
fn record(profile: &str, flags: &str) -> (Sandbox, Value) {
    let sandbox = Sandbox::new();
    sandbox.write("p.toml", profile);
    let made = run(&sandbox, &format!("make-capture --out c --profile p.toml --json {flags}"));
    (sandbox, made.ok().json())
}

#[track_caller]
fn receive(sandbox: &Sandbox, flags: &str) -> Value {
    run(sandbox, &format!("receive c --profile p.toml --json {flags}")).ok().json()
}

fn column(json: &Value, field: &str) -> Vec<Value> {
    json["packets"].as_array().unwrap().iter().map(|packet| packet[field].clone()).collect()
}

/// A letter for each packet: secure, public, repeated, frame, or `-` for no match.
fn verdicts(json: &Value) -> String {
    let letter = |refusal: &Value| match refusal.as_str() {
        None => 's',
        Some("public_sts") => 'p',
        Some("repeated_sts") => 'r',
        Some("no_sts") => 'f',
        Some("no_path_validated") => '-',
        Some(_) => '?',
    };
    column(json, "refusal").iter().map(letter).collect()
}
