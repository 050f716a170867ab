use std::io::Write;
use std::path::Path;

use super::output::{Console, Exit, Failed, written};

/// Print a script that completes helly's commands and flags in a shell.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  helly completions bash > ~/.local/share/bash-completion/completions/helly"
)]
pub(super) struct Args {
    /// The shell.
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self, mut cli: clap::Command, console: &Console) -> Result<Exit, Failed> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut cli, "helly", &mut script);
        if console.json {
            console
                .show(|| "", || serde_json::json!({"script": String::from_utf8_lossy(&script)}))?;
        } else {
            written(Path::new("the script"), std::io::stdout().write_all(&script))?;
        }
        Ok(Exit::Holds)
    }
}
