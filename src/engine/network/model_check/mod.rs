//! The protocols' promises, checked with stateright for three correct processes and a Byzantine one.
//!
//! A state is what each correct process has done so far. A message, once sent, may arrive at any
//! time and any number of times, and so may everything that the Byzantine process could say. A
//! process may take its next step if the real state machine, fed such messages in some order,
//! does what the process has done and then that step. So every real execution is a path here.
//! The machines treat all peers alike, which lets a state keep the three histories sorted.

mod broadcast;
mod gather;

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hash::Hash;
use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};
use stateright::{Checker, HasDiscoveries, Model, Property};

/// The Byzantine process. Processes 0 to 2 are correct.
const BYZANTINE: usize = 3;

trait Protocol: Sized + Send + Sync + 'static {
    type Machine: Clone + Eq + Hash;
    type Input: Copy;
    type Event: Copy + Debug + Ord + Hash + Send + Sync;

    fn machine(&self) -> Self::Machine;
    fn step(&self, machine: &mut Self::Machine, input: Self::Input) -> Vec<Self::Event>;
    /// The input that an event of a correct process gives to everyone, if any.
    fn message(from: usize, event: Self::Event) -> Option<Self::Input>;
    /// The inputs that are sure to arrive, apart from those messages.
    fn certain(&self) -> Vec<Self::Input>;
    /// Everything that the Byzantine process could say.
    fn lies(&self) -> Vec<Self::Input>;
    fn properties(&self) -> Vec<Property<System<Self>>>;
}

/// A list of events for each correct process.
type Histories<P> = [Vec<<P as Protocol>::Event>; 3];
/// The histories that a process can have, and whether it can then be done with its sure inputs.
type Behaviours<P> = BTreeMap<Vec<<P as Protocol>::Event>, bool>;

struct System<P: Protocol> {
    protocol: P,
    /// By the messages that have been sent.
    known: Mutex<FxHashMap<Histories<P>, Arc<Behaviours<P>>>>,
}

impl<P: Protocol> System<P> {
    fn behaviours(&self, histories: &Histories<P>) -> Arc<Behaviours<P>> {
        let mut sent = histories.clone();
        for events in &mut sent {
            events.retain(|&event| P::message(0, event).is_some());
            events.sort();
        }
        sent.sort();
        let mut known = self.known.lock().unwrap();
        let entry = known.entry(sent);
        entry.or_insert_with_key(|sent| Arc::new(self.explore(sent))).clone()
    }

    /// Runs one machine through every order of the inputs that exist.
    fn explore(&self, sent: &Histories<P>) -> Behaviours<P> {
        let mut inputs = self.protocol.certain();
        for (from, events) in sent.iter().enumerate() {
            inputs.extend(events.iter().filter_map(|&event| P::message(from, event)));
        }
        let sure = inputs.len();
        inputs.extend(self.protocol.lies());
        let mut behaviours = Behaviours::<P>::new();
        let mut stack = vec![(self.protocol.machine(), Vec::new())];
        let mut seen = FxHashSet::default();
        while let Some((machine, history)) = stack.pop() {
            let mut done = true;
            for (i, &input) in inputs.iter().enumerate() {
                let mut next = machine.clone();
                let events = self.protocol.step(&mut next, input);
                if next != machine || !events.is_empty() {
                    done &= i >= sure;
                    let next = (next, [&history[..], &events].concat());
                    if !seen.contains(&next) {
                        seen.insert(next.clone());
                        stack.push(next);
                    }
                }
            }
            *behaviours.entry(history).or_default() |= done;
        }
        behaviours
    }

    /// Whether an execution can end here, with every message between correct processes received.
    fn can_end(&self, histories: &Histories<P>) -> bool {
        let behaviours = self.behaviours(histories);
        histories.iter().all(|history| behaviours[history])
    }
}

impl<P: Protocol> Model for System<P> {
    type State = Histories<P>;
    /// A process and its longer history.
    type Action = (usize, Vec<P::Event>);

    fn init_states(&self) -> Vec<Self::State> {
        vec![Default::default()]
    }

    fn actions(&self, state: &Self::State, actions: &mut Vec<Self::Action>) {
        for next in self.behaviours(state).keys() {
            let extends = |&p: &usize| next.len() > state[p].len() && next.starts_with(&state[p]);
            actions.extend((0..3).filter(extends).map(|p| (p, next.clone())));
        }
    }

    fn next_state(
        &self,
        state: &Self::State,
        (process, next): Self::Action,
    ) -> Option<Self::State> {
        let mut state = state.clone();
        state[process] = next;
        state.sort();
        Some(state)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        self.protocol.properties()
    }
}

fn search<P: Protocol>(protocol: P, until: HasDiscoveries) -> impl Checker<System<P>> {
    let known = Mutex::default();
    let checker = System { protocol, known }.checker();
    checker.finish_when(until).spawn_dfs().join()
}

/// Searches all states and returns their number, which docs/reference/engine.md quotes.
fn assert_promises<P: Protocol>(protocol: P) -> usize {
    let checker = search(protocol, HasDiscoveries::AnyFailures);
    checker.assert_properties();
    checker.unique_state_count()
}

fn assert_breaks<P: Protocol>(protocol: P, promise: &'static str) {
    search(protocol, HasDiscoveries::AllOf([promise].into())).assert_any_discovery(promise);
}
