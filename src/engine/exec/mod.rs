//! Another program as the update rule.

mod program;
#[cfg(all(test, unix))]
mod tests;
pub(crate) mod wire;

use std::time::Duration;

use self::program::{NoLine, Program};
use super::exec_error::excerpt;
use super::{ExecError, RuleError, Step, Update, UpdateRule};

/// The first answer may take this many timeouts, as it includes the program's start and imports.
const FIRST_ANSWER: u32 = 3;
/// The longest wait for a sign of what went wrong, once something has.
const GRACE: Duration = Duration::from_secs(2);

/// An update rule that writes each step to a child process as a line of JSON, and reads a line.
///
/// The child's standard error is the caller's. After a failure it is killed. Otherwise dropping
/// the rule closes its input, and kills it if it has not ended two seconds later.
#[derive(Debug)]
pub struct Exec {
    /// `None` after a failure.
    program: Option<Program>,
    timeout: Duration,
    answered: bool,
}

impl Exec {
    /// How long an answer may take unless [`Self::with_timeout`] says otherwise.
    pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

    /// Splits `command` into words by the quoting rules of a POSIX shell, and starts it without one.
    pub fn start(command: &str) -> Result<Self, ExecError> {
        let words = shlex::split(command).unwrap_or_default();
        let Some((name, arguments)) = words.split_first() else {
            return Err(ExecError::Command(command.to_owned()));
        };
        let program = Program::start(name, arguments)
            .map_err(|cause| ExecError::Start { program: name.clone(), cause })?;
        Ok(Self { program: Some(program), timeout: Self::DEFAULT_TIMEOUT, answered: false })
    }

    /// Sets how long an answer may take. The first may take three times as long.
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }
}

impl UpdateRule for Exec {
    fn update(&mut self, step: &Step) -> Result<Update, RuleError> {
        let mut program = (self.program.take()).ok_or_else(|| step.error(ExecError::Stopped))?;
        let timeouts = if self.answered { 1 } else { FIRST_ANSWER };
        match ask(&mut program, step, self.timeout.saturating_mul(timeouts)) {
            Ok(update) => {
                (self.program, self.answered) = (Some(program), true);
                Ok(update)
            }
            Err(error) => {
                program.kill();
                Err(step.error(error))
            }
        }
    }
}

fn ask(program: &mut Program, step: &Step, timeout: Duration) -> Result<Update, ExecError> {
    let d = step.setting.d;
    // Room for a debugging field that repeats the request, and for any spelling of d numbers.
    let request = wire::request(step);
    let limit = (1 << 20) + 2 * request.len() + 64 * d;
    let grace = timeout.min(GRACE);
    program.send(request);
    let line = program.line(timeout, limit).map_err(|reason| match reason {
        NoLine::TooLong => ExecError::EndlessLine { excerpt: excerpt(program.unread()), limit },
        NoLine::Closed => program.status(grace).map_or(ExecError::ClosedOutput, ExecError::Died),
        NoLine::Timeout => explain_silence(program, timeout, limit),
    })?;
    let update = wire::answer(&line, d)?;
    if !program.has_read(grace) {
        let status = program.status(grace);
        return Err(status.map_or(ExecError::NotReading(grace), ExecError::Died));
    }
    // Taking a second line for the next step's answer would blame the rule for a wrong value.
    match program.unread() {
        [] => Ok(update),
        extra => Err(ExecError::ExtraLine(excerpt(extra))),
    }
}

fn explain_silence(program: &mut Program, timeout: Duration, limit: usize) -> ExecError {
    if let Some(status) = program.status(Duration::ZERO) {
        return ExecError::Died(status);
    }
    if !program.has_read(Duration::ZERO) {
        return ExecError::NotReading(timeout);
    }
    // A program that buffers its output gives it up when its input ends.
    program.close_input();
    match program.line(timeout.min(GRACE), limit) {
        Ok(line) if line.ends_with(b"\n") => ExecError::NotFlushed(timeout),
        Ok(line) => ExecError::UnfinishedLine(excerpt(&line)),
        Err(_) => match program.unread() {
            [] => ExecError::Hung(timeout),
            part => ExecError::UnfinishedLine(excerpt(part)),
        },
    }
}
