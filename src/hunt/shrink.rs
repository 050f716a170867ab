//! Makes a violation easy to read: fewer rounds, fewer faulty messages, plainer views and numbers.

use super::numbers::spread;
use super::script::{Message, Script};
use super::{Arena, Trial};
use crate::certificate::{Check, Verdict};
use crate::check::Hint;
use crate::engine::UpdateRule;

/// The most executions that shrinking may take.
const TRIES: u32 = 1000;

struct Shrinker<'a> {
    arena: &'a Arena,
    rule: &'a mut dyn UpdateRule,
    /// The check that must go on failing.
    check: Check,
    /// What must go on explaining that.
    diagnosis: Option<Hint>,
    script: Script,
    trial: Trial,
    tries: u32,
}

/// A simpler trial that violates the same check. One without a violation is returned as it is.
pub(super) fn shrink(trial: Trial, arena: &Arena, rule: &mut dyn UpdateRule) -> Trial {
    let Some((check, round)) =
        trial.violation().map(|failure| (failure.check, failure.round.unwrap_or(0)))
    else {
        return trial;
    };
    let mut shrinker = Shrinker {
        arena,
        rule,
        check,
        diagnosis: diagnosis(&trial).filter(|_| arena.keeps_diagnosis),
        script: Script::of_trace(&trial.trace, 0),
        trial,
        tries: TRIES,
    };
    shrinker.rounds(round);
    // Each pass can open the way for the others.
    for _ in 0..2 {
        shrinker.messages();
        shrinker.views();
        shrinker.frame();
        shrinker.numbers();
    }
    shrinker.trial
}

fn diagnosis(trial: &Trial) -> Option<Hint> {
    trial.report.hints.iter().copied().find(|hint| matches!(hint, Hint::Fits(_)))
}

/// Ways to make a number plainer, the boldest first.
const SIMPLIFICATIONS: [fn(f64) -> f64; 8] =
    [|_| 0.0, sign, digits::<1>, digits::<2>, digits::<3>, digits::<5>, digits::<8>, digits::<12>];

fn sign(x: f64) -> f64 {
    if x == 0.0 { x } else { x.signum() }
}

/// `x` to so many significant decimal digits.
fn digits<const DIGITS: usize>(x: f64) -> f64 {
    format!("{x:.*e}", DIGITS - 1).parse().ok().filter(|short: &f64| short.is_finite()).unwrap_or(x)
}

impl Shrinker<'_> {
    /// Keeps the change if the check still fails. A change that changes nothing succeeds.
    fn attempt(&mut self, change: impl FnOnce(&mut Script)) -> bool {
        if self.tries == 0 {
            return false;
        }
        let mut script = self.script.clone();
        change(&mut script);
        if script == self.script {
            return true;
        }
        self.tries -= 1;
        let trial = script.play(self.arena, self.rule);
        let fails = trial.stall.is_none()
            && trial.report.verdict_of(self.check) == Some(Verdict::Violated)
            && self.diagnosis.is_none_or(|known| diagnosis(&trial) == Some(known));
        if fails {
            (self.script, self.trial) = (script, trial);
        }
        fails
    }

    /// Ends after the round that fails, and starts as late as possible.
    fn rounds(&mut self, failing: usize) {
        let whole = self.trial.trace.clone();
        let part = |first: usize| {
            let mut script = Script::of_trace(&whole, first);
            script.rounds.truncate(failing + 1 - first);
            script
        };
        let _ = (0..=failing).rev().any(|first| self.attempt(|script| *script = part(first)));
    }

    fn messages(&mut self) {
        for round in 0..self.script.rounds.len() {
            for process in self.script.faulty.clone() {
                self.attempt(|script| script.rounds[round].messages[process] = Message::Silence);
            }
        }
    }

    fn views(&mut self) {
        for round in 0..self.script.rounds.len() {
            if !self.attempt(|script| {
                script.rounds[round].hears.iter_mut().for_each(|view| view.fill(true))
            }) {
                for process in 0..self.arena.setting.n {
                    self.attempt(|script| script.rounds[round].hears[process].fill(true));
                }
            }
        }
    }

    /// Moves a correct input to the origin, and scales the spread to lie between 1 and 10.
    fn frame(&mut self) {
        let origin = self.script.correct_inputs().swap_remove(0);
        self.attempt(|script| {
            script.points_mut().for_each(|point| {
                point.iter_mut().zip(&origin).for_each(|(x, origin)| *x -= origin)
            });
        });
        let spread = format!("{:e}", spread(&self.script.correct_inputs()));
        let unit = spread
            .split_once('e')
            .and_then(|(_, exponent)| format!("1e{exponent}").parse().ok())
            .unwrap_or(1.0);
        self.attempt(|script| script.points_mut().flatten().for_each(|x| *x /= unit));
    }

    /// Simplifies all numbers at once, then each point, then each coordinate.
    fn numbers(&mut self) {
        let (d, count) =
            (self.arena.setting.d, self.script.points_mut().count() * self.arena.setting.d);
        for length in [count, d, 1] {
            for first in (0..count).step_by(length).take(TRIES as usize) {
                let _ = SIMPLIFICATIONS.into_iter().any(|simplify| {
                    self.attempt(|script| {
                        script
                            .points_mut()
                            .flatten()
                            .skip(first)
                            .take(length)
                            .for_each(|x| *x = simplify(*x));
                    })
                });
            }
        }
    }
}
