//! Refusing what would not fit in memory, where going on would abort the program or have it killed.

use std::fs::read_to_string;

use super::error::Cause;

/// Less than this is not worth asking for.
const LEAST_BYTES: usize = 1 << 20;
/// What threads and small things need beside the values.
const SPARE_BYTES: usize = 32 << 20;

/// Fails unless there is room for so many more `bytes` of values, and for the work on them.
pub(super) fn require_memory(bytes: usize) -> Result<(), Cause> {
    let needed = bytes.saturating_add(bytes / 4).saturating_add(SPARE_BYTES);
    // A reservation meets limits on the address space, and takes no memory.
    let fits = || {
        available().is_none_or(|left| needed <= left)
            && Vec::<u8>::new().try_reserve_exact(needed).is_ok()
    };
    if bytes < LEAST_BYTES || fits() { Ok(()) } else { Err(Cause::Memory(needed >> 20)) }
}

/// The bytes that Linux could still give, at most. Other systems do not say.
fn available() -> Option<usize> {
    let table = read_to_string("/proc/meminfo").ok()?;
    let entry = |name: &str| {
        let line = table.lines().find_map(|line| line.strip_prefix(name))?;
        line.trim_end_matches("kB").trim().parse::<usize>().ok()
    };
    let of_machine = (entry("MemAvailable:")? + entry("SwapFree:")?).saturating_mul(1024);
    let of_container = read_to_string("/sys/fs/cgroup/memory.max")
        .ok()
        .and_then(|limit| limit.trim().parse().ok());
    Some(of_container.map_or(of_machine, |limit| of_machine.min(limit)))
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
