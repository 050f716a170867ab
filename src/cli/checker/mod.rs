//! The commands that need the checker.

pub(super) mod bounds;
mod check;
mod compare;
mod gate;
pub(super) mod hunt;
mod intersect;
mod meb;
pub(super) mod run;
pub(super) mod shared;
mod step;

use super::interrupt::Interrupt;
use super::output::{Console, Exit, Failed};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Check(check::Args),
    Run(run::Args),
    Hunt(hunt::Args),
    Gate(gate::Args),
    Step(step::Args),
    Meb(meb::Args),
    Intersect(intersect::Args),
    Bounds(bounds::Args),
    Compare(compare::Args),
}

impl Command {
    pub fn run(self, console: &Console, interrupt: &Interrupt) -> Result<Exit, Failed> {
        match self {
            Self::Check(args) => args.run(console),
            Self::Run(args) => args.run(console),
            Self::Hunt(args) => args.run(console, interrupt),
            Self::Gate(args) => args.run(console),
            Self::Step(args) => args.run(console),
            Self::Meb(args) => args.run(console),
            Self::Intersect(args) => args.run(console),
            Self::Bounds(args) => args.run(console),
            Self::Compare(args) => args.run(console),
        }
    }
}
