//! Why a plan cannot be run.

use crate::trace::SettingError;
use crate::trace::limits::Limit;

/// The most coordinates and view entries of a run, which holds them all in memory: 32 GiB.
pub(super) const MAX_NUMBERS: u128 = 1 << 32;

/// Why a plan cannot be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The setting is not valid.
    #[error(transparent)]
    Setting(#[from] SettingError),
    /// There are more rounds than a trace can have.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The trace would not fit in memory.
    #[error(
        "the trace would hold up to {0} numbers, and the limit is {MAX_NUMBERS}: lower n, d or the rounds"
    )]
    TooLarge(u128),
    /// The machine lacks the memory for the trace, which needs so many MiB.
    #[error("there is not enough memory: the trace needs about {0} MiB; lower n, d or the rounds")]
    Memory(usize),
    /// A faulty process does not exist.
    #[error("process {process} cannot be faulty: there are {n} processes, counted from 0")]
    NoSuchProcess {
        /// The process.
        process: usize,
        /// The number of processes.
        n: usize,
    },
    /// More than t processes are faulty.
    #[error("{found} processes are faulty, but t is {t}")]
    TooManyFaulty {
        /// The number of faulty processes.
        found: usize,
        /// The most that may be.
        t: usize,
    },
    /// Non-split rounds were given a faulty process.
    #[error("non-split rounds have no faulty processes")]
    FaultyInNonSplit,
    /// The header asks for exact numbers.
    #[error("the engine computes in floats: numbers must be f64, f32, f16 or bf16")]
    ExactNumbers,
    /// The broadcast protocols would not keep their promises.
    #[error(
        "the broadcast protocols need n > 3t, but n is {n} and t is {t}: use the direct network"
    )]
    ProtocolResilience {
        /// The number of processes.
        n: usize,
        /// The most that may be faulty.
        t: usize,
    },
    /// There would be too many messages.
    #[error(
        "the protocol network takes at most {limit} processes, not {n}: use the direct network"
    )]
    ProtocolTooLarge {
        /// The number of processes.
        n: usize,
        /// The most that it takes.
        limit: usize,
    },
    /// The inputs have the wrong number of rows.
    #[error(
        "there are {found} inputs: give one for each process ({n}) \
         or for each correct process ({correct})"
    )]
    InputCount {
        /// The number of rows.
        found: usize,
        /// The number of processes.
        n: usize,
        /// The number of correct processes.
        correct: usize,
    },
    /// An input has the wrong number of coordinates.
    #[error("input {row} (counted from 0) has {found} coordinates, but d is {d}")]
    InputDimension {
        /// The row, from 0.
        row: usize,
        /// Its length.
        found: usize,
        /// The setting's dimension.
        d: usize,
    },
    /// The input of a correct process is NaN or beyond the number type's range.
    #[error("input {row} (counted from 0) is NaN, infinite or too large for the number type")]
    InputNotFinite {
        /// The row, from 0.
        row: usize,
    },
    /// The model has no protocol to simulate.
    #[error("the models open and server have no broadcast protocol; use the direct network")]
    OpenProtocol,
}
