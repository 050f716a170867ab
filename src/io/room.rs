//! Refusing what would not fit in memory, where going on would abort the program or have it killed.

use std::collections::HashSet;
use std::fs::read_to_string;
use std::io::{self, Read};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::trace::Round;

/// Smaller needs are added up until they come to this, since asking the system takes time.
const LEAST_BYTES: usize = 4 << 20;
/// What threads and small things need beside the values.
const SPARE_BYTES: usize = 32 << 20;
/// For each byte of text, once it is parsed.
pub(super) const PARSED_BYTES: usize = 6;
/// For each sender of a view, while checker or verifier works on that.
const SENDER_BYTES: usize = 56;

/// Memory that is needed and not there.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error(
    "there is not enough memory: going on needs about {0} MiB more; take fewer coordinates or values"
)]
pub(crate) struct NoRoom(pub usize);

/// Fails unless there is room for so many more `bytes` of values, and for the work on them.
pub(crate) fn require_memory(bytes: usize) -> Result<(), NoRoom> {
    static UNASKED: AtomicUsize = AtomicUsize::new(0);
    if UNASKED.fetch_add(bytes.min(LEAST_BYTES), Relaxed).saturating_add(bytes) < LEAST_BYTES {
        return Ok(());
    }
    UNASKED.store(0, Relaxed);
    let needed = bytes.saturating_add(bytes / 4).saturating_add(SPARE_BYTES);
    // A reservation meets limits on the address space, and takes no memory.
    let fits = available().is_none_or(|left| needed <= left)
        && Vec::<u8>::new().try_reserve_exact(needed).is_ok();
    if fits { Ok(()) } else { Err(NoRoom(needed >> 20)) }
}

/// What the work on the views of `round` takes. Equal views share it, unless senders equivocate.
pub(crate) fn bytes_for_views(round: &Round) -> usize {
    let equivocates = round.records().iter().any(|record| record.to.is_some());
    let mut seen = HashSet::new();
    let views = round.records().iter().filter_map(|record| record.view.as_ref());
    let distinct = views.filter(|&view| equivocates || seen.insert(view));
    distinct.map(|view| view.len() * SENDER_BYTES).sum()
}

/// Text that is parsed as it is read, for as long as there is room for the result.
pub(crate) struct Metered<R>(pub R);

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        require_memory(buffer.len() * PARSED_BYTES).map_err(io::Error::other)?;
        self.0.read(buffer)
    }
}

/// The bytes of an entry of one of Linux's tables.
fn entry(table: &str, name: &str) -> Option<usize> {
    let table = read_to_string(table).ok()?;
    let line = table.lines().find_map(|line| line.strip_prefix(name))?;
    line.trim_end_matches("kB").trim().parse::<usize>().ok()?.checked_mul(1024)
}

/// The bytes that Linux could still give, at most. Other systems do not say.
fn available() -> Option<usize> {
    let of_machine =
        entry("/proc/meminfo", "MemAvailable:")? + entry("/proc/meminfo", "SwapFree:")?;
    let of_container = || {
        let limit: usize = read_to_string("/sys/fs/cgroup/memory.max").ok()?.trim().parse().ok()?;
        Some(limit.saturating_sub(entry("/proc/self/status", "RssAnon:")?))
    };
    Some(of_container().map_or(of_machine, |left| of_machine.min(left)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::Record;

    #[test]
    fn equal_views_count_once_unless_a_sender_equivocates() {
        let views = [vec![0, 1], vec![0, 1], vec![0, 1, 3]].into_iter().enumerate();
        let correct =
            Vec::from_iter(views.map(|(p, view)| Record::new(0, p, [0.0]).with_view(view)));
        let senders = |to| {
            let faulty = Record { to, ..Record::new(0, 3, [1.0]) };
            let round = Round::new(0, [correct.clone(), vec![faulty]].concat()).unwrap();
            bytes_for_views(&round) / SENDER_BYTES
        };
        assert_eq!([None, Some(vec![2])].map(senders), [5, 7]);
    }

    #[test]
    fn more_than_any_machine_has_is_refused() {
        assert!(require_memory(LEAST_BYTES).is_ok());
        assert!(
            require_memory(usize::MAX / 2).unwrap_err().to_string().contains("not enough memory")
        );
    }
}
