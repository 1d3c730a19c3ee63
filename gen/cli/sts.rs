//! The `sts` command.

use std::path::PathBuf;

use firstpath_model::sts::{self, Key};
use firstpath_sim::formats::capture::read_key;
use firstpath_sim::formats::input::{self, Error, WordOrder};
use serde_json::json;

use crate::receive::explained;
use crate::ui::{Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    /// The 128-bit key in hex. Other users of a machine can see its command lines
    #[arg(long, value_name = "HEX", env = "FIRSTPATH_KEY", hide_env_values = true)]
    #[arg(required_unless_present = "key_file")]
    key: Option<String>,
    /// A file that holds the key in hex, used in place of --key
    #[arg(long, value_name = "FILE")]
    key_file: Option<PathBuf>,
    /// The key's word order: standard, or qorvo for least significant word first
    #[arg(long, value_name = "ORDER", value_parser = explained::<WordOrder>)]
    key_order: Option<WordOrder>,
    /// The 128-bit V in hex. Its low 32 bits are the counter
    #[arg(long, value_name = "HEX")]
    v: String,
    /// V's word order: standard or qorvo
    #[arg(long, value_name = "ORDER", value_parser = explained::<WordOrder>)]
    v_order: Option<WordOrder>,
    /// How many 128-bit blocks to print
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(0..=1 << 20))]
    blocks: u32,
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let key = match &args.key_file {
        Some(path) => read_key(path)?,
        None => input::hex128("--key", args.key.as_deref().unwrap_or("")).map_err(Error::from)?,
    };
    let v = input::hex128("--v", &args.v).map_err(Error::from)?;
    let key = args.key_order.unwrap_or_default().apply(key);
    let v = args.v_order.unwrap_or_default().apply(v);
    let blocks = sts::blocks(&Key::new(key), v).take(args.blocks as usize);
    let blocks: Vec<String> = blocks.map(|block| format!("{block:032x}")).collect();
    let next_v = format!("{:032x}", sts::advance(v, args.blocks));
    ui.result(&json!({ "blocks": blocks, "next_v": next_v }), || blocks.join("\n"))?;
    Ok(Outcome::Passed)
}
