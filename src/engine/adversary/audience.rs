//! Who hears whom.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::cloud::Cloud;
use crate::engine::random::Rng;
use crate::engine::round::{Move, State, finite};
use crate::trace::Model;

/// A pattern of views. Directions are unit vectors.
pub(super) enum Audience<'a> {
    /// Only what the model promises.
    Least,
    /// A random legal core, and each other sender to a random part of the processes.
    Random(&'a mut Rng),
    /// The front half hears the faulty processes and misses as many of the hindmost as it may.
    /// The back half hears the correct processes.
    Front(&'a [f64]),
    /// The faulty processes speak in turn to the front and to the back. Each side misses the far
    /// end of the other, as far as the model still allows.
    Sides(&'a [f64]),
    /// Everyone hears the faulty processes, and each side misses the far end of the other.
    Ends(&'a [f64]),
}

impl Audience<'_> {
    /// The legal move in which the faulty processes send `values`.
    pub(super) fn play(self, cloud: &Cloud, values: Vec<Option<Vec<f64>>>) -> Move {
        let state = cloud.state;
        let (faulty, t) = (&state.faulty[..], state.header.setting.t);
        // How many correct senders can be left out of the common core.
        let spare = |faulty_in_core: usize| match state.header.setting.model {
            Model::NonSplit => state.correct.len() - 1,
            _ => t - faulty.len() + faulty_in_core,
        };
        let halves = |total: usize| [total.div_ceil(2), total / 2];
        let views = match self {
            Self::Least => Vec::new(),
            Self::Random(rng) => random_views(state, &values, rng),
            Self::Front(direction) => {
                let missed = spare(faulty.len()).min(state.correct.len() / 2);
                two_views(cloud, direction, [faulty, &[]], [missed, 0])
            }
            Self::Sides(direction) => {
                let every_other = |from| faulty.iter().copied().skip(from).step_by(2).collect();
                let [front, back]: [Vec<usize>; 2] = [0, 1].map(every_other);
                two_views(cloud, direction, [&front, &back], halves(spare(0)))
            }
            Self::Ends(direction) => {
                two_views(cloud, direction, [faulty; 2], halves(spare(faulty.len())))
            }
        };
        let mut chosen = Move { values, views };
        state.legalize(&mut chosen);
        chosen
    }
}

/// One view for the front and one for the back: each hears its `faulty` senders and misses its
/// number of correct ones at the opposite end.
fn two_views(
    cloud: &Cloud,
    direction: &[f64],
    faulty: [&[usize]; 2],
    missed: [usize; 2],
) -> Vec<Vec<usize>> {
    let ranked = cloud.ranked(direction);
    let count = ranked.len();
    let view = |heard: &[(usize, f64)], faulty: &[usize]| -> Vec<usize> {
        let correct = heard.iter().map(|&(i, _)| cloud.state.correct[i]);
        correct.chain(faulty.iter().copied()).collect()
    };
    let front = view(&ranked[missed[0].min(count)..], faulty[0]);
    let back = view(&ranked[..count.saturating_sub(missed[1])], faulty[1]);
    // The sides part at the mean, but neither is empty, even when all values are equal.
    let behind = ranked.partition_point(|&(_, offset)| offset < 0.0);
    let behind = behind.max(1).min(count - 1);
    let mut views = vec![front; count];
    for &(i, _) in &ranked[..behind] {
        views[i].clone_from(&back);
    }
    views
}

fn random_views(state: &State, values: &[Option<Vec<f64>>], rng: &mut Rng) -> Vec<Vec<usize>> {
    let setting = &state.header.setting;
    let count = state.correct.len();
    if setting.model == Model::NonSplit {
        // Two random sets of √n senders meet about as often as not.
        let most = setting.n.isqrt();
        let mut view = |_| {
            let size = rng.random_range(0..=most);
            (0..size).map(|_| rng.random_range(0..setting.n)).collect()
        };
        return (0..count).map(&mut view).collect();
    }
    let mut core = state.correct.clone();
    if setting.model == Model::Async {
        let sent = state.sent(values);
        core.extend(state.faulty.iter().filter(|&&p| sent[p].is_some_and(finite)));
        core.shuffle(rng);
        core.truncate(setting.n - setting.t);
    }
    core.sort_unstable();
    let mut views = vec![core.clone(); count];
    let mut order: Vec<usize> = (0..count).collect();
    for sender in (0..setting.n).filter(|sender| core.binary_search(sender).is_err()) {
        order.shuffle(rng);
        for &i in &order[..rng.random_range(1..count.max(2))] {
            views[i].push(sender);
        }
    }
    views
}
