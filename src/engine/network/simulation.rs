//! One round, message by message.
//!
//! Correct processes run the state machines and nothing else. The faulty processes and the
//! scheduler work together towards the views that the adversary wants.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::broadcast::{Bracha, Broadcast, Consistent, Message, Payload, Thresholds};
use super::gather::{Gather, List};
use super::scheduler::{Delay, Scheduler};
use super::senders::Senders;
use crate::engine::random::Rng;
use crate::engine::round::{Move, State, finite};
use crate::trace::Model;

#[derive(Clone, Copy)]
enum Packet {
    /// A message in the broadcast of the given sender.
    Broadcast(u8, Message),
    /// A position in [`Simulation::lists`], which keeps the 2n³ packets small.
    Gather(u16),
}

struct Simulation<'a> {
    state: &'a State<'a>,
    rng: &'a mut Rng,
    scheduler: Scheduler<Packet>,
    lists: Vec<List>,
    /// By process, the view that the adversary wants.
    wanted: Vec<Senders>,
    /// The faulty processes that are not silent.
    liars: Vec<usize>,
    /// The senders of finite values.
    finite: Senders,
    /// The senders that everyone is to deliver early.
    core: Senders,
    /// Processes that deliver their other wanted senders before the core.
    eager: Senders,
    messages: u64,
}

/// Replaces the views of a legal move by those that the protocols give, and returns the number of
/// messages that correct processes sent.
pub(super) fn simulate(state: &State, legal: &mut Move, rng: &mut Rng) -> u64 {
    let n = state.header.setting.n;
    let sent = state.sent(&legal.values);
    let mut wanted = vec![Senders::default(); n];
    for (&process, view) in state.correct.iter().zip(&legal.views) {
        wanted[process] = view.iter().copied().collect();
    }
    let faulty = state.faulty.iter().copied();
    let mut simulation = Simulation {
        state,
        rng,
        scheduler: Scheduler::new(),
        lists: Vec::new(),
        wanted,
        liars: faulty.filter(|&p| sent[p].is_some()).collect(),
        finite: (0..n).filter(|&p| sent[p].is_some_and(finite)).collect(),
        core: (0..n).collect(),
        eager: Senders::default(),
        messages: 0,
    };
    let views = match state.header.setting.model {
        Model::Sync => simulation.consistent_broadcast(),
        Model::Async => simulation.gather(&state.core(&sent, &legal.views)),
        Model::NonSplit => simulation.majorities(),
        Model::Open | Model::Server => unreachable!("no valid plan has a protocol in this model"),
    };
    let of = |&process: &usize| views[process].iter().collect();
    legal.views = state.correct.iter().map(of).collect();
    simulation.messages
}

impl Simulation<'_> {
    /// The round lasts until no message is in flight, and a view is all that was delivered.
    fn consistent_broadcast(&mut self) -> Vec<Senders> {
        let mut machines = self.start::<Consistent>(false);
        let mut views = vec![Senders::default(); machines.len()];
        while let Some((from, to, packet)) = self.scheduler.next(self.rng) {
            if let Some(sender) = self.relay(&mut machines[to], from, to, packet) {
                views[to].insert(sender);
            }
        }
        views
    }

    /// A non-finite value is no message to Gather, but joins the view if it came in time.
    fn gather(&mut self, core: &[usize]) -> Vec<Senders> {
        let (n, t) = (self.wanted.len(), self.state.header.setting.t);
        self.core = core.iter().copied().collect();
        // Everyone else must still find n−t sets and unions that hold the core alone.
        self.eager = self.draw_correct(t - self.state.faulty.len());
        let mut machines = self.start::<Bracha>(true);
        self.lie_in_gather();
        let mut gathers = vec![Gather::new(n - t); n];
        let mut non_finite = vec![Senders::default(); n];
        let mut views = non_finite.clone();
        while let Some((from, to, packet)) = self.scheduler.next(self.rng) {
            let lists = match (packet, self.relay(&mut machines[to], from, to, packet)) {
                (Packet::Gather(i), _) => gathers[to].receive(from, self.lists[usize::from(i)]),
                (_, Some(sender)) if self.finite.contains(sender) => gathers[to].deliver(sender),
                (_, Some(sender)) => {
                    non_finite[to].insert(sender);
                    continue;
                }
                (_, None) => continue,
            };
            for list in lists {
                if let List::Output(view) = list {
                    views[to] = view.union(non_finite[to]);
                } else {
                    let packet = self.packet(list);
                    self.broadcast(to, packet);
                }
            }
        }
        views
    }

    /// Each process sends its value to all and waits for a majority, itself included.
    fn majorities(&mut self) -> Vec<Senders> {
        let n = self.wanted.len();
        self.core = Senders::default();
        let mut views: Vec<Senders> = (0..n).map(|p| Senders::from_iter([p])).collect();
        for process in 0..n {
            self.broadcast(process, about(process, Message::Send(Payload::Value)));
        }
        while let Some((from, to, _)) = self.scheduler.next(self.rng) {
            if views[to].len() <= n / 2 {
                views[to].insert(from);
            }
        }
        views
    }

    /// Sends everyone's value and all lies, and returns the machines by process and sender.
    fn start<B: Broadcast>(&mut self, reliable: bool) -> Vec<Vec<B>> {
        let n = self.wanted.len();
        for &sender in &self.state.correct {
            self.broadcast(sender, about(sender, Message::Send(Payload::Value)));
            self.heckle(sender, Message::Send);
            self.heckle(sender, Message::Echo);
        }
        for sender in self.liars.clone() {
            self.equivocate(sender, reliable);
        }
        if reliable {
            (0..n).for_each(|sender| self.heckle(sender, Message::Ready));
        }
        (0..n).map(|_| (0..n).map(B::new).collect()).collect()
    }

    /// Hands a packet to the broadcast that it belongs to. Returns the sender if that delivers.
    fn relay<B: Broadcast>(
        &mut self,
        machines: &mut [B],
        from: usize,
        to: usize,
        packet: Packet,
    ) -> Option<usize> {
        let Packet::Broadcast(sender, message) = packet else {
            return None;
        };
        let (sender, setting) = (usize::from(sender), &self.state.header.setting);
        let thresholds = Thresholds::new(setting.n, setting.t);
        let reaction = machines[sender].receive(from, message, thresholds);
        if let Some(message) = reaction.broadcast {
            self.broadcast(to, about(sender, message));
        }
        // At most 2t processes echo a decoy, and n > 3t.
        assert_ne!(reaction.deliver, Some(Payload::Decoy));
        reaction.deliver.map(|_| sender)
    }

    /// A correct process sends to all. The faulty ones know everything and need no copy.
    fn broadcast(&mut self, from: usize, packet: Packet) {
        self.messages += self.wanted.len() as u64;
        for &to in &self.state.correct {
            self.send(from, to, packet);
        }
    }

    fn send(&mut self, from: usize, to: usize, packet: Packet) {
        let delay = match packet {
            Packet::Broadcast(sender, Message::Ready(_)) => self.delivery_delay(sender.into(), to),
            Packet::Broadcast(..) if self.state.header.setting.model == Model::NonSplit => {
                self.delivery_delay(from, to)
            }
            Packet::Broadcast(..) => Delay::None,
            Packet::Gather(i) => match self.lists[usize::from(i)] {
                // An eager process's set would spread its extra senders to every union.
                List::Set(_) if self.eager.contains(from) && from != to => Delay::Longest,
                List::Union(senders) if senders == self.core => Delay::Long,
                List::Set(_) if from != to => Delay::Medium,
                _ => Delay::Short,
            },
        };
        self.scheduler.send(from, to, packet, delay);
    }

    /// When process `to` is to get the value of `sender`.
    fn delivery_delay(&self, sender: usize, to: usize) -> Delay {
        if !self.wanted[to].contains(sender) {
            Delay::Longest
        } else if self.core.contains(sender) != self.eager.contains(to) {
            Delay::None
        } else {
            Delay::Short
        }
    }

    /// In the broadcast of `sender`, each liar tells each process the truth, a lie or nothing.
    fn heckle(&mut self, sender: usize, kind: fn(Payload) -> Message) {
        for from in self.liars.clone() {
            for &to in &self.state.correct {
                let choice = self.rng.random_range(0..3);
                if let Some(&payload) = [Payload::Value, Payload::Decoy].get(choice) {
                    self.send(from, to, about(sender, kind(payload)));
                }
            }
        }
    }

    /// A faulty sender gives its value to so few that the liars' echoes decide who has n−t, and a
    /// decoy to the rest. Reliable broadcast delivers to all or none, so there they back it to all.
    fn equivocate(&mut self, sender: usize, reliable: bool) {
        let setting = &self.state.header.setting;
        let told = self.draw_correct(setting.n - setting.t - self.liars.len());
        let payload = |truth| {
            if truth { Payload::Value } else { Payload::Decoy }
        };
        for &to in &self.state.correct {
            let value = Message::Send(payload(told.contains(to)));
            self.send(sender, to, about(sender, value));
            let echo = Message::Echo(payload(reliable || self.wanted[to].contains(sender)));
            for from in self.liars.clone() {
                self.send(from, to, about(sender, echo));
            }
        }
    }

    /// Each liar shows each process a set that is too short, and as its union the wanted view.
    fn lie_in_gather(&mut self) {
        let short = self.packet(List::Set(self.core.iter().skip(1).collect()));
        for &to in &self.state.correct {
            let wanted = self.wanted[to].iter().filter(|&p| self.finite.contains(p));
            let union = self.packet(List::Union(wanted.collect()));
            for from in self.liars.clone() {
                self.send(from, to, short);
                self.send(from, to, union);
            }
        }
    }

    fn draw_correct(&mut self, count: usize) -> Senders {
        let mut correct = self.state.correct.clone();
        correct.shuffle(self.rng);
        correct.into_iter().take(count).collect()
    }

    fn packet(&mut self, list: List) -> Packet {
        self.lists.push(list);
        Packet::Gather((self.lists.len() - 1) as u16)
    }
}

fn about(sender: usize, message: Message) -> Packet {
    Packet::Broadcast(sender as u8, message)
}
