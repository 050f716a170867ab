use crate::cli::help;
use crate::cli::output::{Console, Exit, Failed};
use crate::cli::setting::SettingArgs;
use crate::report::bounds::{json, text};
use crate::theory::Bounds;
use crate::trace::Constant;

/// Show a setting's resilience and constants, and which algorithms apply to its n, t and d.
///
/// It exits 1 if the theorem of the chosen rule does not apply.
#[derive(clap::Args)]
#[command(after_help = help::BOUNDS)]
pub(in crate::cli) struct Args {
    /// Count the rounds that reach this diameter.
    #[arg(long, value_name = "E")]
    epsilon: Option<Constant>,
    /// The radius of the correct inputs, for that count.
    #[arg(long, value_name = "R", default_value = "1", requires = "epsilon")]
    r_max: Constant,
    #[command(flatten)]
    setting: SettingArgs,
}

impl Args {
    pub fn bounds(&self) -> Result<Bounds, Failed> {
        Ok(Bounds::of(&self.setting.setting(None)?))
    }

    /// The radius to start from, and the diameter to reach.
    pub fn goal(&self) -> Option<(&Constant, &Constant)> {
        self.epsilon.as_ref().map(|epsilon| (&self.r_max, epsilon))
    }

    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        let (bounds, goal) = (self.bounds()?, self.goal());
        console.show(|| text(&bounds, goal), || json(&bounds, goal))?;
        Ok(if bounds.applies() { Exit::Holds } else { Exit::Violated })
    }
}
