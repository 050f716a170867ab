//! A check's report for a terminal.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use super::table::table;
use crate::certificate::{Check, Verdict, describe_allowances, describe_header};
use crate::check::{Failure, Report, RoundSummary};
use crate::claims::{Basis, Size};
use crate::figures::{constant, counted, figure, root};
use crate::findings::Detail;
use crate::text::joined;
use crate::trace::NumberType;

impl Report {
    /// The claim and the tolerance, in a line.
    pub(crate) fn claim(&self) -> String {
        let bounds = &self.bounds;
        let contraction = bounds
            .contraction()
            .map(|q| format!("{} contracts by {}", bounds.claims.size, constant(q)));
        let validity = bounds.validity().map(|gamma| format!("validity {}", constant(gamma)));
        let convex = bounds.has_convex_validity().then(|| "convex validity".to_owned());
        let boxed =
            (bounds.has_box_validity() && convex.is_none()).then(|| "box validity".to_owned());
        let sides = bounds.side_text().map(|q| format!("every side of the box contracts by {q}"));
        let lambda = bounds
            .lambda()
            .filter(|_| self.header.setting.inflated)
            .map(|lambda| format!("lambda {}", constant(lambda)));
        let ulps =
            (self.header.numbers != NumberType::Exact).then(|| counted(self.ulps as usize, "ulp"));
        let tolerance =
            match joined(ulps.into_iter().chain(describe_allowances(self.atol, self.rtol))) {
                none if none.is_empty() => "no tolerance".to_owned(),
                parts => format!("tolerance {parts}"),
            };
        let is_bare =
            [Check::Contraction, Check::Validity].iter().all(|&check| !bounds.claims.has(check));
        let nothing = is_bare.then(|| "no bound on the outputs".to_owned());
        [nothing, contraction, sides, validity, convex, boxed, lambda, Some(tolerance)]
            .into_iter()
            .flatten()
            .collect::<Vec<String>>()
            .join("; ")
    }

    /// Whether there is no claim, or no round to hold to it.
    fn is_idle(&self) -> bool {
        self.failures
            .iter()
            .any(|failure| matches!(failure.detail, Detail::NoClaim | Detail::NoRounds))
    }

    /// What an undecided verdict turns on, if that is one thing with a name of its own.
    fn sole_doubt(&self) -> Option<&'static str> {
        match &self.failures[..] {
            [only] => match only.detail {
                Detail::NoClaim | Detail::NoRounds => Some("nothing to check"),
                Detail::NoiseFloor { .. } => Some("every round is at the noise floor"),
                Detail::BluntClaim => Some("the claim gains less than the tolerance"),
                Detail::NearMisses { .. } => Some("a field may be misspelt"),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether outputs are not the rule's own, and yet meet everything that its theorem says.
    fn fails_only_replay(&self) -> bool {
        self.bounds.claims.basis == Basis::Theorem
            && self.checks.contains_key(&Check::Validity)
            && self.failures.iter().all(|failure| failure.check == Check::Replay)
    }

    /// How much of the tolerance a pass needs.
    fn need(&self) -> String {
        let allowances = describe_allowances(self.atol, self.rtol).join(" and ");
        let at_most = if self.ulps_needed().is_some() { "" } else { "at most " };
        match self.ulps_sufficient().unwrap_or(self.ulps) {
            0 => format!("needs {allowances}"),
            enough if allowances.is_empty() => {
                format!("needs {at_most}{enough} of the {} ulps allowed", self.ulps)
            }
            enough => format!(
                "needs {allowances}, and {at_most}{enough} of the {} ulps allowed",
                self.ulps
            ),
        }
    }

    /// The verdict, with what it turns on.
    pub(crate) fn headline(&self) -> String {
        let verdict = self.verdict();
        let worst =
            joined(self.checks.keys().filter(|&&check| self.verdict_of(check) == Some(verdict)));
        let reason = match verdict {
            _ if self.verdict_of(Check::Model) == Some(Verdict::Violated) => {
                "the theorem does not apply".to_owned()
            }
            Verdict::Violated if self.fails_only_replay() => {
                format!("{worst}; the theorem's inequalities hold")
            }
            Verdict::Violated => worst,
            Verdict::Undecided => self.sole_doubt().map_or(worst, str::to_owned),
            Verdict::Holds => "exactly".to_owned(),
            Verdict::HoldsWithinTolerance => self.need(),
        };
        let has = |check: Check| self.checks.contains_key(&check);
        let scope = match (has(Check::Step), has(Check::Replay)) {
            _ if !verdict.passes() => "",
            (false, false) => "; only outcomes were checked",
            // Standing still inside the safe area passes `step`.
            (true, false) if !has(Check::Contraction) => "; no progress was claimed",
            _ => "",
        };
        format!("{verdict} ({reason}{scope})")
    }

    /// The first failure of each check, violations first and then the earliest, each with the number of later ones.
    pub(crate) fn leading_failures(&self) -> Vec<(&Failure, usize)> {
        let mut leading = BTreeMap::new();
        for failure in &self.failures {
            let key = (std::cmp::Reverse(failure.verdict), failure.check);
            leading.entry(key).and_modify(|(_, more)| *more += 1).or_insert((failure, 0));
        }
        let mut leading: Vec<(&Failure, usize)> = leading.into_values().collect();
        leading.sort_by_key(|(failure, _)| {
            (std::cmp::Reverse(failure.verdict), failure.check != Check::Model, failure.round)
        });
        leading
    }

    /// For a failed outcome, the earliest output up to its round that the rule does not allow.
    pub(crate) fn first_wrong_step(&self, failure: &Failure) -> Option<String> {
        let wrong = self
            .failures
            .iter()
            .filter(|_| failure.check > Check::Replay)
            .find(|other| other.detail.miss().is_some());
        let wrong = wrong.filter(|wrong| wrong.round <= failure.round)?;
        let round = wrong
            .round
            .filter(|_| wrong.round != failure.round)
            .map(|round| format!("round {round}, "));
        let (process, miss) = (wrong.names.of(wrong.process?), figure(wrong.detail.miss()?));
        Some(format!(
            "first wrong step: {}process {process}, whose output lies {miss} outside what its view allows",
            round.unwrap_or_default()
        ))
    }

    /// What was checked, left out and measured, as labelled lines.
    pub(crate) fn summary(&self) -> Vec<(&'static str, String)> {
        let checked =
            self.checks.keys().filter(|&&check| check != self.emptiness_check() || !self.is_idle());
        let mut lines = vec![("checked", joined(checked))];
        let mut reasons = BTreeMap::<_, Vec<Check>>::new();
        self.left_out()
            .into_iter()
            .for_each(|(check, reason)| reasons.entry(reason).or_default().push(check));
        lines.extend(
            reasons
                .iter()
                .map(|(reason, checks)| ("left out", format!("{} ({reason})", joined(checks)))),
        );
        let measured = self.measured();
        let contraction = match self.bounds.claims.basis {
            Basis::User => {
                vec![
                    (Size::Radius, measured.radius_contraction),
                    (Size::Diameter, measured.diameter_contraction),
                ]
            }
            Basis::Theorem => vec![(self.bounds.claims.size, measured.contraction)],
        };
        let ratios = contraction.into_iter().filter_map(|(size, ratio)| {
            Some(format!("contraction of the {size} {}", figure(ratio?)))
        });
        let worst = joined(
            ratios.chain(measured.validity.map(|ratio| format!("validity {}", figure(ratio)))),
        );
        lines.extend((!worst.is_empty()).then_some(("worst measured", worst)));
        let used = self.rounds_used();
        lines.extend(self.rounds_proved().map(|proved| {
            ("rounds", format!("{used} used; {proved} are proved to reach epsilon"))
        }));
        lines
    }

    fn row(&self, round: &RoundSummary) -> Vec<String> {
        let verdict = round.bracket.map(|bracket| bracket.verdict(self.ulps));
        let ulps = round
            .bracket
            .and_then(|bracket| bracket.holds_at)
            .filter(|_| self.header.numbers != NumberType::Exact);
        let inflation = round.inflation_squared.as_ref().map(|(lower, upper)| {
            let [lower, upper] = [Some(lower), upper.as_ref()]
                .map(|bound| bound.map(|x| format!("{:.3}", crate::exact::approximate_root(x))));
            let (lower, upper) = (lower.unwrap_or_default(), upper.unwrap_or_else(|| "inf".into()));
            if lower == upper { lower } else { format!("{lower}..{upper}") }
        });
        let cells = [
            Some(round.round.to_string()),
            Some(round.radius_squared.as_ref().map_or_else(|| "not finite".into(), root)),
            round.diameter_squared.as_ref().map(root),
            round.ratio_squared.as_ref().map(root),
            inflation,
            ulps.map(|ulps| if ulps < 100_000 { ulps.to_string() } else { figure(ulps as f64) }),
            verdict.map(|verdict| verdict.to_string()),
            round.noise_floor.then(|| "at the noise floor".into()),
        ];
        cells.map(Option::unwrap_or_default).into()
    }

    fn rounds_table(&self) -> String {
        let mut rows = vec![
            ["round", "radius", "diameter", "ratio", "lambda*", "ulps", "verdict", ""]
                .map(String::from)
                .into(),
        ];
        let mut next = self.rounds.first().map_or(0, |first| first.round);
        for (round, _) in
            self.rounds.iter().zip(self.notable_rounds()).filter(|(_, notable)| *notable)
        {
            rows.extend((round.round > next).then(|| vec!["...".into()]));
            rows.push(self.row(round));
            next = round.round + 1;
        }
        table(&rows)
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "setting: {}\nclaim: {}\n", describe_header(&self.header), self.claim())?;
        if !self.rounds.is_empty() {
            writeln!(f, "{}", self.rounds_table())?;
        }
        self.summary().iter().try_for_each(|(label, text)| writeln!(f, "{label}: {text}"))?;
        for (failure, more) in self.leading_failures() {
            writeln!(f, "\n{failure}")?;
            self.first_wrong_step(failure).iter().try_for_each(|line| writeln!(f, "  {line}"))?;
            if more > 0 {
                writeln!(
                    f,
                    "  and {} of this check; --json lists them all",
                    counted(more, "later failure")
                )?;
            }
        }
        self.hints.iter().try_for_each(|hint| writeln!(f, "\nhint: {hint}"))?;
        write!(f, "\nverdict: {}", self.headline())
    }
}
