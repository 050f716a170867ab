use crate::cli::help;
use crate::cli::output::{Console, Exit, Failed};
use crate::cli::progress::Progress;
use crate::compare::{Error, Study, csv, json, text, verdict};
use crate::trace::Constant;

/// Print the paper's two tables, with measured columns beside the proved ones.
///
/// Each algorithm runs at the least n that its theorem allows, against every adversary and over both
/// networks. Every execution is checked, and its certificate verified.
#[derive(clap::Args)]
#[command(after_help = help::COMPARE)]
pub(in crate::cli) struct Args {
    /// The most processes that may be faulty.
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..))]
    t: u8,
    /// The dimension of the values.
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..))]
    d: u8,
    /// The first seed.
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u32,
    /// The number of seeds for each adversary and network.
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    seeds: u32,
    /// The rounds of each execution.
    #[arg(long, value_name = "R", default_value_t = 16, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// The diameter to count rounds to, as a share of the inputs' radius.
    #[arg(long, value_name = "E", default_value = "0.01")]
    epsilon: Constant,
    /// Print CSV.
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        let seeds = u64::from(self.seed)..u64::from(self.seed) + u64::from(self.seeds);
        let study = Study {
            t: self.t.into(),
            d: self.d.into(),
            seeds,
            rounds: self.rounds.into(),
            epsilon: self.epsilon,
        };
        let bar = Progress::counting("row", study.row_count() as u64);
        let rows = study.run(|| bar.step()).map_err(|error| {
            let exit = match &error {
                Error::Run(_, cause) => cause.as_ref().into(),
                Error::Unverified(_, cause) => cause.into(),
            };
            Failed { exit, message: error.to_string() }
        })?;
        drop(bar);
        let shown = if self.csv { csv(&study, &rows)? } else { text(&study, &rows) };
        console.show(|| shown, || json(&study, &rows))?;
        Ok(verdict(&rows).into())
    }
}
