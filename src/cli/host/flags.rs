//! Options as the words of a command line.

use clap::{Args, Command, FromArgMatches};

use crate::cli::output::Failed;

pub(super) fn parse<T: Args + FromArgMatches>(flags: &[String]) -> Result<T, Failed> {
    let command =
        T::augment_args(Command::new("helly").no_binary_name(true).disable_help_flag(true));
    let parsed = command.try_get_matches_from(flags).and_then(|found| T::from_arg_matches(&found));
    parsed.map_err(|error| {
        // What follows is the usage of a command that nobody typed.
        let message = error.to_string();
        let parts = message.trim_start_matches("error: ").split("\n\n");
        let said =
            parts.take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more"));
        Failed::usage(Vec::from_iter(said.flat_map(str::split_whitespace)).join(" "))
    })
}
