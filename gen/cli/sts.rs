//! The `sts` command.

use std::path::{Path, PathBuf};

use firstpath_model::fira::Slot;
use firstpath_model::sts::{self, Key};
use firstpath_sim::formats::input::{self, Error, WordOrder};
use firstpath_sim::formats::profile::{Profile, Secrets, read_key};
use serde_json::json;

use crate::cli::receive::{explained, note_key_source};
use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    /// The 128-bit key in hex. Other users of a machine can see its command lines
    #[arg(long, value_name = "HEX", env = "FIRSTPATH_KEY", hide_env_values = true)]
    #[arg(required_unless_present_any = ["key_file", "profile"])]
    key: Option<String>,
    /// A file that holds the key in hex, used in place of --key
    #[arg(long, value_name = "FILE")]
    key_file: Option<PathBuf>,
    /// The key's word order: standard, or qorvo for least significant word first
    #[arg(long, value_name = "ORDER", value_parser = explained::<WordOrder>)]
    key_order: Option<WordOrder>,
    /// The 128-bit V in hex. Its low 32 bits are the counter
    #[arg(long, value_name = "HEX", required_unless_present = "profile")]
    v: Option<String>,
    /// V's word order: standard or qorvo
    #[arg(long, value_name = "ORDER", value_parser = explained::<WordOrder>)]
    v_order: Option<WordOrder>,
    /// How many 128-bit blocks to print
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(0..=1 << 20))]
    blocks: u32,
    #[command(flatten)]
    session: SessionArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "A slot of a FiRa session")]
struct SessionArgs {
    /// A profile with a [fira] table, in place of --v. The key flags then give the session key
    #[arg(long, value_name = "FILE", requires = "slot", conflicts_with_all = ["v", "v_order"])]
    profile: Option<PathBuf>,
    /// The ranging block [default: 0]
    #[arg(long, value_name = "N", requires = "profile", conflicts_with = "v")]
    block: Option<u64>,
    /// The round in that block [default: 0]
    #[arg(long, value_name = "N", requires = "profile", conflicts_with = "v")]
    round: Option<u32>,
    /// The slot in that round
    #[arg(long, value_name = "N", requires = "profile", conflicts_with = "v")]
    slot: Option<u32>,
    /// Print the slot's key as well as its V. It is as secret as the session key
    #[arg(long, requires = "profile", conflicts_with = "v")]
    show_key: bool,
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    match &args.session.profile {
        Some(profile) => args.print_slot(profile, ui)?,
        None => args.print_blocks(ui)?,
    }
    Ok(Outcome::Passed)
}

fn hex(value: u128) -> String {
    format!("{value:032x}")
}

impl Args {
    fn blocks(&self, key: &Key, v: u128) -> Vec<String> {
        sts::blocks(key, v).take(self.blocks as usize).map(hex).collect()
    }

    fn print_blocks(&self, ui: &Ui) -> miette::Result<()> {
        let given = |name, text: &Option<String>| {
            input::hex128(name, text.as_deref().unwrap_or("")).map_err(Error::from)
        };
        let key = self.key_file.as_deref().map_or_else(|| given("--key", &self.key), read_key)?;
        let key = Key::new(self.key_order.unwrap_or_default().apply(key));
        let v = self.v_order.unwrap_or_default().apply(given("--v", &self.v)?);
        let (blocks, next_v) = (self.blocks(&key, v), hex(sts::advance(v, self.blocks)));
        ui.result(&json!({ "blocks": blocks, "next_v": next_v }), || blocks.join("\n"))
    }

    fn print_slot(&self, path: &Path, ui: &Ui) -> miette::Result<()> {
        let mut secrets = Secrets::default();
        secrets.key_variable = self.key.clone().filter(|key| !key.is_empty());
        (secrets.key_file, secrets.key_order) = (self.key_file.clone(), self.key_order);
        let Profile { config, key_from_variable, .. } = Profile::read(path, &secrets)?;
        note_key_source(key_from_variable && std::env::var("FIRSTPATH_KEY").ok() == self.key);
        let ladder = config.ladder().map_err(Error::from)?.ok_or_else(|| {
            let remedy = "add one, or give `--key-file` and `--v` in place of `--profile`";
            Error::in_file(path, "there is no `[fira]` table, so there are no slots", remedy)
        })?;
        let SessionArgs { block, round, slot, show_key, .. } = self.session;
        let (block, round, slot) = (block.unwrap_or(0), round.unwrap_or(0), slot.unwrap_or(0));
        let place = Slot { block, round, slot };
        ladder.session().check(place).map_err(Error::from)?;

        let (key, v) = ladder.sts(place);
        let (key_hex, blocks) = (show_key.then(|| hex(key.expose())), self.blocks(&key, v));
        if config.is_public() {
            ui::note("This STS is public. The core will accept it, but no bound holds.");
        }
        let json = json!({
            "key": key_hex,
            "v": hex(v),
            "sts_index": ladder.sts_index(place),
            "public": config.is_public(),
            "blocks": blocks,
            "next_v": hex(sts::advance(v, self.blocks)),
        });
        ui.result(&json, || {
            let key = key_hex.as_deref().unwrap_or("hidden; add --show-key");
            let blocks: String = blocks.iter().map(|block| format!("\nsts {block}")).collect();
            format!("key {key}\nv   {}{blocks}", hex(v))
        })
    }
}
