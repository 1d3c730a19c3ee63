//! Input, output, synthesis and the commands around them.

#[path = "../common/mod.rs"]
mod common;

mod synthesis;
