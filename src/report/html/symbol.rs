//! The marks of a picture, and what they mean.

use maud::{Markup, html};

use super::scene::{Mark, Role};

/// In the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Symbol {
    Chosen,
    Correct,
    CorrectUnheard,
    Faulty,
    FaultyUnheard,
    Common,
    Output,
    OtherOffender,
    Right,
    Deepest,
    Sender,
    Offender,
}

impl Symbol {
    pub fn shape(self) -> Markup {
        const TRIANGLE: &str = "M0-7L6.5 5H-6.5Z";
        const DIAMOND: &str = "M0-5.5L5.5 0 0 5.5-5.5 0Z";
        html! { @match self {
            Self::Chosen => circle.chosen r="10" {},
            Self::Correct => circle.correct r="5" {},
            Self::CorrectUnheard => circle.correct.unheard r="4.5" {},
            Self::Faulty => path.faulty d=(TRIANGLE) {},
            Self::FaultyUnheard => path.faulty.unheard d=(TRIANGLE) {},
            Self::Common => path.common d="M-7 0H7M0-7V7" {},
            Self::Output => path.output d=(DIAMOND) {},
            Self::OtherOffender => path.offender d=(DIAMOND) {},
            Self::Right | Self::Deepest => circle.right r="8.5" {},
            Self::Sender => circle.blame r="10" {},
            Self::Offender => { circle.glow r="11" {} path.offender d="M0-7.5L7.5 0 0 7.5-7.5 0Z" {} },
        } }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Chosen => "chosen by the rule",
            Self::Correct => "correct value",
            Self::CorrectUnheard => "correct value, not in this view",
            Self::Faulty => "faulty value",
            Self::FaultyUnheard => "faulty value, not in this view",
            Self::Common => "common point of all views",
            Self::Output => "output",
            Self::OtherOffender => "offending output of another process",
            Self::Right => "right output for this view",
            Self::Deepest => "deepest point of this view",
            Self::Sender => "process that breaks the model",
            Self::Offender => "offending output",
        }
    }

    pub fn of(mark: &Mark, lead: Option<usize>) -> Self {
        match (mark.role, mark.unheard) {
            (Role::Correct, false) => Self::Correct,
            (Role::Correct, true) => Self::CorrectUnheard,
            (Role::Faulty, false) => Self::Faulty,
            (Role::Faulty, true) => Self::FaultyUnheard,
            (Role::Output, _) if !mark.offends => Self::Output,
            (Role::Output, _) if lead == Some(mark.record.process) => Self::Offender,
            (Role::Output, _) => Self::OtherOffender,
        }
    }
}
