//! Refusing what would not fit in memory, where going on would abort the program or have it killed.

use std::fs::read_to_string;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Smaller needs are added up until they come to this, since asking the system takes time.
const LEAST_BYTES: usize = 4 << 20;
/// What threads and small things need beside the values.
const SPARE_BYTES: usize = 32 << 20;

/// Memory that is needed and not there.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error(
    "there is not enough memory: going on needs about {0} MiB more; take fewer coordinates at a time"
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

    #[test]
    fn more_than_any_machine_has_is_refused() {
        assert!(require_memory(LEAST_BYTES).is_ok());
        assert!(
            require_memory(usize::MAX / 2).unwrap_err().to_string().contains("not enough memory")
        );
    }
}
