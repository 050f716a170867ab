//! A child process whose pipes never block the caller.
//!
//! One thread writes and one reads. They are not joined, because a grandchild may keep a pipe open
//! for as long as it likes; each ends when its pipe or its channel does.

use std::io::{self, ErrorKind, Read, Write};
use std::mem;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

/// How long a program has to end by itself once its input is closed.
const FAREWELL: Duration = Duration::from_secs(2);

/// Why no line came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NoLine {
    Timeout,
    Closed,
    TooLong,
}

#[derive(Debug)]
pub(super) struct Program {
    child: Child,
    requests: Option<Sender<String>>,
    /// One signal for each request that is written in full.
    written: Receiver<()>,
    unwritten: usize,
    chunks: Receiver<Vec<u8>>,
    /// Output that has been read and not yet taken as a line.
    buffer: Vec<u8>,
}

impl Program {
    pub(super) fn start(program: &str, arguments: &[String]) -> io::Result<Self> {
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (requests, to_write) = mpsc::channel::<String>();
        let (report, written) = mpsc::channel();
        // Bounded, so that a program that floods its output waits instead of filling our memory.
        let (forward, chunks) = mpsc::sync_channel(4);
        let program = Self {
            child,
            requests: Some(requests),
            written,
            unwritten: 0,
            chunks,
            buffer: Vec::new(),
        };
        let (mut stdin, mut stdout) = pipes.ok_or(ErrorKind::BrokenPipe)?;
        thread::Builder::new().spawn(move || {
            for line in to_write {
                if stdin.write_all(line.as_bytes()).is_err() || report.send(()).is_err() {
                    break;
                }
            }
        })?;
        thread::Builder::new().spawn(move || {
            let mut chunk = vec![0; 1 << 16];
            loop {
                match stdout.read(&mut chunk) {
                    Ok(length @ 1..) if forward.send(chunk[..length].to_vec()).is_ok() => {}
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    _ => break,
                }
            }
        })?;
        Ok(program)
    }

    /// Queues a line. If it cannot be written, [`Self::has_read`] says so.
    pub(super) fn send(&mut self, line: String) {
        self.unwritten += 1;
        if let Some(requests) = &self.requests {
            _ = requests.send(line);
        }
    }

    /// Whether all lines have gone into the pipe, or do so within `patience` each.
    pub(super) fn has_read(&mut self, patience: Duration) -> bool {
        while self.unwritten > 0 && self.written.recv_timeout(patience).is_ok() {
            self.unwritten -= 1;
        }
        self.unwritten == 0
    }

    pub(super) fn close_input(&mut self) {
        self.requests = None;
    }

    /// The next line that is not blank, with its line end unless the output ends without one.
    pub(super) fn line(&mut self, patience: Duration, limit: usize) -> Result<Vec<u8>, NoLine> {
        let start = Instant::now();
        let mut searched = 0;
        loop {
            if searched == 0 {
                let blank = self.buffer.len() - self.buffer.trim_ascii_start().len();
                self.buffer.drain(..blank);
            }
            if let Some(end) = memchr::memchr(b'\n', &self.buffer[searched..]) {
                return Ok(self.buffer.drain(..=searched + end).collect());
            }
            searched = self.buffer.len();
            if searched > limit {
                return Err(NoLine::TooLong);
            }
            let left = patience.checked_sub(start.elapsed()).ok_or(NoLine::Timeout)?;
            match self.chunks.recv_timeout(left) {
                Ok(chunk) => self.buffer.extend(chunk),
                Err(RecvTimeoutError::Timeout) => return Err(NoLine::Timeout),
                Err(RecvTimeoutError::Disconnected) if searched > 0 => {
                    return Ok(mem::take(&mut self.buffer));
                }
                Err(RecvTimeoutError::Disconnected) => return Err(NoLine::Closed),
            }
        }
    }

    /// What has been read beyond the last line, without blank space around it.
    pub(super) fn unread(&mut self) -> &[u8] {
        self.buffer.extend(self.chunks.try_recv().unwrap_or_default());
        self.buffer.trim_ascii()
    }

    /// How the program ended, if it does so within `patience`.
    pub(super) fn status(&mut self, patience: Duration) -> Option<ExitStatus> {
        let start = Instant::now();
        loop {
            match self.child.try_wait() {
                Ok(None) if start.elapsed() < patience => thread::sleep(Duration::from_millis(2)),
                status => return status.ok().flatten(),
            }
        }
    }

    /// Ends the program at once. It is reaped when dropped.
    pub(super) fn kill(mut self) {
        // This fails only if it has already ended.
        _ = self.child.kill();
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.close_input();
        if self.status(FAREWELL).is_none() {
            _ = self.child.kill();
            _ = self.child.wait();
        }
    }
}
