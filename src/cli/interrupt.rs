//! Ctrl-C, and a request to terminate. Neither may leave a temporary file.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

/// Whether the user has asked the program to stop.
#[derive(Clone, Default)]
pub(super) struct Interrupt {
    has_come: Arc<AtomicBool>,
    /// Whether the command answers the first one itself.
    is_deferred: Arc<AtomicBool>,
}

impl Interrupt {
    /// Starts to watch. If that fails, a signal ends the program as it would any other.
    pub fn watch() -> Self {
        let interrupt = Self::default();
        #[cfg(unix)]
        let _ = interrupt.register();
        interrupt
    }

    #[cfg(unix)]
    fn register(&self) -> std::io::Result<()> {
        use signal_hook::consts::{SIGINT, SIGTERM};
        let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
        // Set within the handler, and so before anyone sees that the signal has ended a child too.
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, self.has_come.clone())?;
        }
        let is_deferred = self.is_deferred.clone();
        std::thread::Builder::new().spawn(move || {
            if let Some(signal) = signals.forever().find(|_| !is_deferred.swap(false, SeqCst)) {
                let _no_more_writes = crate::io::abandon_writes();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        })?;
        Ok(())
    }

    /// Lets the command go on after the first interrupt, to save what it has.
    #[cfg(feature = "checker")]
    pub fn defer(&self) {
        self.is_deferred.store(true, SeqCst);
    }

    #[cfg(feature = "checker")]
    pub fn has_come(&self) -> bool {
        self.has_come.load(SeqCst)
    }
}
