//! One process's next value, for every built-in rule.

use num_rational::BigRational;

use super::{Error, Options, dimension};
use crate::Budget;
use crate::certificate::execution::Average;
use crate::certificate::geometry::{self as stated, Answer, Covered, DeepestPoint};
use crate::certificate::{Certificate, DEFAULT_ULPS, Proof, digest};
use crate::check::step::StepTest;
use crate::check::tolerance::spacing;
use crate::evidence::{Listed, ratio, ratios};
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, Space, approximate, big_rational, nearest_f64, rational};
use crate::geometry::{Candidates, Combination, Table, View, convex, diameter};
use crate::rules::balls::adaptive;
use crate::rules::convex::outputs;
use crate::rules::mda::subsets::{Subsets, mean};
use crate::theory::{Bounds, Mechanism};
use crate::trace::{Constant, NumberType, Point, Rule, Setting};

/// What a rule makes of a view.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The next value; `None` if the safe area is empty.
    pub value: Option<Value>,
    /// For the paper's rules, the depth r² of the deepest point; negative if the safe area is empty.
    pub slack: Option<BigRational>,
    /// For `adaptive`, how many points were added to the diameter pair.
    pub iterations: Option<u32>,
    /// The certificate, if the options asked for one.
    pub certificate: Option<Certificate>,
}

/// A rule's output.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// The output itself.
    Exact(Vec<BigRational>),
    /// The output of `adaptive` on a view that spans the space, which is not rational in general.
    Rounded(Vec<f64>),
}

/// The output of `setting`'s rule on `view`, which has one point for each sender. Points that are
/// not finite count as no message. The setting need not be within the rule's resilience.
///
/// ```
/// use helly::solve::{Options, Value, step};
/// use helly::trace::{Model, Point, Rule, Setting};
///
/// // The view of the paper's tight example.
/// let view = [[-1.0, 0.0], [0.0, 0.0], [0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0]];
/// let setting = Setting::new(7, 2, 2, Model::Sync, Rule::Deepest);
/// let found = step(&view.map(Point::from), &setting, &Options::default())?;
/// assert_eq!(found.value, Some(Value::Exact(vec!["1/2".parse()?; 2])));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn step(view: &[Point], setting: &Setting, options: &Options) -> Result<Step, Error> {
    let problem = Problem::new(view, setting)?;
    let Solved { output, slack, iterations } = problem.solve(options.round, options.budget)?;
    let rounded =
        if let Some(Output::Rounded(floats)) = &output { Some(floats.clone()) } else { None };
    let value = output.map(|output| output.exact(&problem.space));
    let certificate = options.certify.map(|numbers| {
        let answer = problem.prove(value.as_deref(), rounded.is_some(), options.budget)?;
        let proof = stated::Step { numbers, setting: setting.into(), answer };
        Ok::<_, Error>(Certificate::new(digest::of_points(view), Proof::Step(proof.into())))
    });
    let certificate = certificate.transpose()?;
    let value = rounded.map(Value::Rounded).or(value.map(Value::Exact));
    Ok(Step { value, slack: slack.as_ref().map(big_rational), iterations, certificate })
}

/// A view in a setting.
pub(crate) struct Problem<'a> {
    pub(super) bounds: Bounds,
    pub(super) space: Space<'a>,
    pub(super) view: View,
}

/// An output in doubles, and the iteration count of a rule that has one.
type Counted = (Vec<f64>, Option<u32>);

enum Output {
    Combination(Combination),
    Coordinates(Vec<Rational>),
    Rounded(Vec<f64>),
}

struct Solved {
    output: Option<Output>,
    slack: Option<Rational>,
    iterations: Option<u32>,
}

impl Output {
    fn exact(self, space: &Space) -> Vec<BigRational> {
        match self {
            Self::Combination(combination) => combination.fractions(space),
            Self::Coordinates(coordinates) => coordinates.iter().map(big_rational).collect(),
            Self::Rounded(floats) => {
                floats.into_iter().filter_map(BigRational::from_float).collect()
            }
        }
    }
}

impl<'a> Problem<'a> {
    pub fn new(points: &'a [Point], setting: &Setting) -> Result<Self, Error> {
        setting.validate()?;
        let &Setting { n, t, d, .. } = setting;
        let found = dimension(points, false)?;
        if found != d {
            return Err(Error::Dimension { row: 0, found, expected: d });
        } else if points.len() > n {
            return Err(Error::LongView { size: points.len(), n });
        }
        let (values, mut view) =
            View::of_points(points.iter().filter(|point| point.is_finite()), 0);
        let (bounds, size) = (Bounds::of(setting), view.kept());
        view.drop = bounds.droppable(size).ok_or(Error::ShortView { size, n, t })?;
        Ok(Self { bounds, space: Space::new(values), view })
    }

    /// The output, rounded, or `None` if the safe area is empty.
    pub fn rounded(&self, round: usize, budget: Budget) -> Result<Option<Counted>, Error> {
        let Solved { output, iterations, .. } = self.solve(round, budget)?;
        let floats = output.map(|output| match output {
            Output::Combination(combination) => combination.rounded(&self.space),
            Output::Coordinates(coordinates) => coordinates.iter().map(nearest_f64).collect(),
            Output::Rounded(floats) => floats,
        });
        Ok(floats.map(|floats| (floats, iterations)))
    }

    /// A quick guess at the output. For the paper's rules it is the float solver's deepest point,
    /// which is not confirmed.
    pub fn estimate(&self, round: usize, mut budget: Budget) -> Option<Vec<f64>> {
        if self.bounds.mechanism != Mechanism::Balls {
            return Some(self.rounded(round, budget).ok()??.0);
        }
        let table = Table::new(&self.space, self.space.len());
        let mut candidates = Candidates::new(&table);
        let cover = candidates.cover(&self.view, &mut budget).ok()?;
        let solution = candidates.pool().estimate_deepest(
            &cover.balls,
            approximate(&self.inflation().ok()?, 0),
            &[],
        );
        let (values, shares) = candidates.pool().estimated_shares(&solution);
        let origin = self.space.point(*values.first()?).as_floats()?;
        let mut point = origin.to_vec();
        for (&value, share) in values.iter().zip(shares) {
            let offsets = self.space.point(value).as_floats()?.iter().zip(origin);
            point.iter_mut().zip(offsets).for_each(|(sum, (x, o))| *sum += share * (x - o));
        }
        point.iter().all(|x| x.is_finite()).then_some(point)
    }

    fn inflation(&self) -> Result<Rational, Error> {
        let defined = self.bounds.lambda().filter(|_| self.bounds.setting.alpha >= Constant::one());
        defined.map(|lambda| rational(lambda.squared())).ok_or(Error::Undefined)
    }

    fn solve(&self, round: usize, mut budget: Budget) -> Result<Solved, Error> {
        let (setting, space, view, budget) =
            (&self.bounds.setting, &self.space, &self.view, &mut budget);
        let output = match setting.rule {
            Rule::Deepest | Rule::Adaptive => return self.solve_balls(budget),
            Rule::Mda => {
                budget.spend(view.pair_cost())?;
                Some(Output::Combination(mean(
                    &Subsets::new(&Table::new(space, space.len()), view).narrowest(budget)?.subset,
                )))
            }
            Rule::Midextremes if self.bounds.mechanism == Mechanism::Midpoint => {
                let (pair, _) = diameter(space, &Vec::from_iter(view.values()));
                Some(Output::Combination(Combination::new(pair.into(), vec![Integer::ONE; 2])))
            }
            Rule::Midextremes => {
                outputs::midextremes(space, view, budget)?.map(Output::Coordinates)
            }
            Rule::MendesHerlihy => outputs::mendes_herlihy(space, view, round % setting.d, budget)?
                .map(Output::Coordinates),
            Rule::VaidyaGarg => {
                match outputs::vaidya_garg(space, view, setting.n - setting.t, budget)? {
                    None if outputs::mendes_herlihy(space, view, 0, budget)?.is_some() => {
                        return Err(Error::UnsafeSubset);
                    }
                    mean => mean.map(Output::Coordinates),
                }
            }
            Rule::HullMeb => outputs::hull_meb(space, view, budget)?.map(Output::Coordinates),
            Rule::Custom => return Err(Error::Rule(Rule::Custom)),
        };
        Ok(Solved { output, slack: None, iterations: None })
    }

    fn solve_balls(&self, budget: &mut Budget) -> Result<Solved, Error> {
        let (setting, inflation) = (&self.bounds.setting, self.inflation()?);
        let table = Table::new(&self.space, self.space.len());
        let mut candidates = Candidates::new(&table);
        let cover = candidates.cover(&self.view, budget)?;
        let deepest = candidates.pool().deepest(&cover.balls, &inflation);
        let (slack, adaptive) =
            (Some(self.space.unscaled(&deepest.slack)), setting.rule == Rule::Adaptive);
        if adaptive
            && deepest.slack > 0
            && adaptive::spans(&table, &Vec::from_iter(self.view.values()))
        {
            let found = adaptive::step(
                candidates.pool(),
                &cover,
                &deepest,
                &inflation,
                &rational(setting.alpha.squared()),
                budget,
            );
            let found = found.map_err(|_| Error::AdaptiveBudget)?;
            return Ok(Solved {
                output: Some(Output::Rounded(found.value)),
                slack,
                iterations: Some(found.added),
            });
        }
        Ok(Solved {
            output: (deepest.slack >= 0).then_some(Output::Combination(deepest.point)),
            slack,
            iterations: adaptive.then_some(0),
        })
    }

    /// The evidence for an output. It is worked out afresh, in a space that has the output too.
    fn prove(
        &self,
        value: Option<&[BigRational]>,
        rounded: bool,
        mut budget: Budget,
    ) -> Result<Answer, Error> {
        let (output, mechanism) = (self.space.len(), self.bounds.mechanism);
        // A deepest point is stated by its weights: its denominators would swamp the space.
        let placed = value.filter(|_| rounded || mechanism == Mechanism::ConvexSafe);
        let point: Point = placed
            .map_or_else(|| self.space.point(0).clone(), |value| value.iter().cloned().collect());
        let space =
            Space::new((0..output).map(|value| self.space.point(value)).chain([&point]).collect());
        let (table, stated) = (Table::new(&space, output), ratios(value.unwrap_or_default()));
        Ok(match mechanism {
            Mechanism::Midpoint => Answer::Midpoint { value: stated },
            Mechanism::ConvexSafe => {
                let (_, projection) = convex::project(&space, &self.view, output, &mut budget)?;
                Answer::ConvexSafe {
                    value: value.map(|_| stated),
                    projection: crate::evidence::projection(projection),
                }
            }
            Mechanism::Average => {
                let found = Subsets::new(&table, &self.view).narrowest(&mut budget)?;
                let average = Average {
                    least: found.subset.clone(),
                    narrower: found.proof,
                    chosen: found.subset,
                    closer: Vec::new(),
                };
                Answer::Average { value: stated, average }
            }
            Mechanism::Balls | Mechanism::Unknown => {
                let (mut search, inflation) = (Candidates::new(&table), self.inflation()?);
                let cover = search.cover(&self.view, &mut budget)?;
                let (pool, listed) =
                    (search.pool(), Listed { candidates: &search, balls: &cover.balls });
                let found = pool.deepest(&cover.balls, &inflation);
                if rounded {
                    let alpha = rational(self.bounds.setting.alpha.squared());
                    let test = StepTest {
                        pool,
                        balls: &cover.balls,
                        inflation: &inflation,
                        alpha: &alpha,
                        common: (&found.point, &found.probe),
                    };
                    let ulp = spacing(
                        NumberType::F64,
                        &space.unscaled(&(Rational::from(space.norm(output)) + &found.slack)),
                    );
                    if !test
                        .measure(output, &ulp, DEFAULT_ULPS, budget)
                        .0
                        .verdict(DEFAULT_ULPS)
                        .passes()
                    {
                        return Err(Error::AdaptiveBudget);
                    }
                }
                let candidates = Covered { balls: listed.centers(), cover: listed.cover(&cover) };
                let deepest = DeepestPoint {
                    point: ratios(&found.point.fractions(&space)),
                    slack: ratio(&space.unscaled(&found.slack)),
                    multipliers: listed.multipliers(&found.multipliers),
                };
                if rounded {
                    Answer::Rounded { candidates, deepest, value: stated }
                } else {
                    Answer::Deepest { candidates, deepest }
                }
            }
        })
    }
}
