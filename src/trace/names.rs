//! Choices that have a name in files and on the command line.

use std::fmt;

use crate::text::clipped;

/// A word that names none of the choices, such as the models or the rules.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown {kind} {found}; the choices are {}", .choices.join(", "))]
pub struct UnknownName {
    pub(crate) kind: &'static str,
    pub(crate) found: Excerpt,
    pub(crate) choices: &'static [&'static str],
}

/// The start of some text from a file. It prints quoted, and is safe to show on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt(String);

impl From<&str> for Excerpt {
    fn from(text: &str) -> Self {
        Self(clipped(text, 40))
    }
}

impl Excerpt {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

/// Gives an enum `ALL`, `name`, `Display` and `FromStr`.
macro_rules! names {
    ($type:ident, $kind:literal, $($variant:ident = $name:literal),+) => {
        impl $type {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// Its name in files and on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::trace::UnknownName;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let name = text.to_ascii_lowercase().replace('_', "-");
                let known = Self::ALL.iter().find(|choice| choice.name() == name);
                known.copied().ok_or_else(|| $crate::trace::UnknownName {
                    kind: $kind,
                    found: text.into(),
                    choices: &[$($name),+],
                })
            }
        }
    };
}
pub(crate) use names;
