//! Reading and writing certificates.

use std::io::{self, BufReader, Read, Write};
use std::path::Path;

use super::Certificate;
use crate::io::{Metered, has_extension, open_input, require_memory, write_atomically};
use crate::text::quotable;

/// The most bytes of a certificate.
const MAX_BYTES: u64 = 1 << 30;
/// The memory that verifying takes for each of its bytes.
const WORK_BYTES: usize = 4;

/// A certificate that cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("{name}: not a readable helly certificate: {cause}")]
pub struct UnreadableCertificate {
    name: String,
    cause: String,
}

impl UnreadableCertificate {
    /// The cause may quote the file, at any length and with control characters.
    fn new(name: &str, cause: &str) -> Self {
        Self { name: name.into(), cause: quotable(cause) }
    }
}

impl Certificate {
    /// Reads a certificate from a file, which may be gzipped; `-` is standard input.
    pub fn read(path: &Path) -> Result<Self, UnreadableCertificate> {
        let failed =
            |cause: String| UnreadableCertificate::new(&path.display().to_string(), &cause);
        let input = open_input(path).map_err(|error| failed(error.to_string()))?;
        let mut input = BufReader::new(Metered(input).take(MAX_BYTES));
        // Failing at the first wrong byte spares reading a large file of another kind.
        let parsed = serde_json::from_reader(&mut input);
        let length = MAX_BYTES - input.get_ref().limit();
        let certificate = parsed.map_err(|error| match length {
            MAX_BYTES => failed(format!("it is longer than the limit of {MAX_BYTES} bytes")),
            _ => failed(error.to_string()),
        })?;
        require_memory(length as usize * WORK_BYTES).map_err(|error| failed(error.to_string()))?;
        Ok(certificate)
    }

    /// Reads a certificate from JSON text; `name` is for the error.
    pub fn parse(name: &str, json: &[u8]) -> Result<Self, UnreadableCertificate> {
        serde_json::from_slice(json)
            .map_err(|error| UnreadableCertificate::new(name, &error.to_string()))
    }

    /// Writes it as one line of JSON, with no line end: every proper prefix is unreadable.
    /// It fails if the certificate is beyond the limits of [`Self::read`].
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        Ok(serde_json::to_writer(Limited { out, room: MAX_BYTES }, self)?)
    }

    /// Writes it to a file atomically, gzipped if the name ends in `.gz`.
    pub fn save(&self, path: &Path) -> io::Result<()> {
        write_atomically(path, |out| {
            if !has_extension(path, "gz") {
                return self.write(out);
            }
            let mut packed =
                io::BufWriter::new(flate2::write::GzEncoder::new(out, flate2::Compression::fast()));
            self.write(&mut packed)?;
            packed.into_inner()?.finish().map(drop)
        })
    }
}

/// A writer that refuses what the reader would.
struct Limited<W> {
    out: W,
    room: u64,
}

impl<W: Write> Write for Limited<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let too_long =
            || io::Error::other(format!("it is longer than the limit of {MAX_BYTES} bytes"));
        self.room = self.room.checked_sub(bytes.len() as u64).ok_or_else(too_long)?;
        self.out.write_all(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
