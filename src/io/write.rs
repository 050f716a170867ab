//! The writers of traces.

use std::fmt::Write as _;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use npyz::WriterBuilder;

use super::cell::{SERVER_NAME, list_text};
use super::overrides::FORMAT;
use super::{Note, Overrides, write_atomically};
use crate::trace::limits::Limit;
use crate::trace::{NumberType, Record, Round, SERVER, Trace};

/// A way to store a trace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A JSON object on each line.
    #[default]
    JsonLines,
    /// A table with commas, under a comment that holds the header.
    Csv,
    /// The same with tabs.
    Tsv,
    /// A NumPy array of the values alone.
    Npy,
}

impl Format {
    /// The format that the extension of `path` names, before any `.gz`. JSON Lines if it names none.
    pub fn of_path(path: &Path) -> Self {
        let stem = path.file_stem().filter(|_| has_extension(path, "gz"));
        let path = stem.map_or(path, Path::new);
        let formats = [("csv", Self::Csv), ("tsv", Self::Tsv), ("npy", Self::Npy)];
        let named = formats.into_iter().find(|(extension, _)| has_extension(path, extension));
        named.map_or(Self::JsonLines, |(_, format)| format)
    }
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Saves `trace` atomically, in the format of [`Format::of_path`], and in gzip if `path` ends in
/// `.gz`. `-` is standard output. Notes and errors are those of [`write_trace`].
pub fn save_trace(trace: &Trace, path: &Path) -> io::Result<Vec<Note>> {
    let (format, mut notes) = (Format::of_path(path), Vec::new());
    write_atomically(path, |sink| {
        if has_extension(path, "gz") {
            let mut encoder = GzEncoder::new(sink, Compression::default());
            notes = write_trace(trace, format, &mut encoder)?;
            encoder.try_finish()
        } else {
            notes = write_trace(trace, format, sink)?;
            Ok(())
        }
    })?;
    Ok(notes)
}

/// Writes `trace`, so that reading it back changes no number.
///
/// An array loses all but the values, and a table the names of processes, as the notes say. If the
/// format cannot hold the values, nothing is written and the error is of kind
/// [`io::ErrorKind::InvalidInput`].
pub fn write_trace(trace: &Trace, format: Format, sink: impl Write) -> io::Result<Vec<Note>> {
    let rationals = records(trace).filter(|record| record.value.floats().is_none());
    for x in rationals.flat_map(|record| record.value.coordinates()) {
        let length = x.spelled(NumberType::F64).to_string().len();
        Limit::Digits
            .check(length)
            .map_err(|limit| io::Error::new(io::ErrorKind::InvalidInput, limit))?;
    }
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    let mut notes = Vec::new();
    match format {
        Format::JsonLines => write_json(trace, &mut sink)?,
        Format::Csv => write_table(trace, b',', &mut sink)?,
        Format::Tsv => write_table(trace, b'\t', &mut sink)?,
        Format::Npy => notes = write_array(trace, &mut sink)?,
    }
    let loses_names =
        matches!(format, Format::Csv | Format::Tsv) && trace.header().names.get(0).is_some();
    notes.extend(loses_names.then_some(Note::LeftOut("the names of the processes")));
    sink.flush()?;
    Ok(notes)
}

fn records(trace: &Trace) -> impl Iterator<Item = &Record> {
    trace.rounds().iter().flat_map(Round::records)
}

/// An integer that a double holds, or else a fraction. Every reader takes both exactly.
fn weight_text(record: &Record) -> Option<String> {
    let weight = record.weight.as_ref()?;
    let is_plain = weight.is_integer() && weight.numer().bits() <= 53;
    Some(if is_plain {
        weight.to_string()
    } else {
        format!("{}/{}", weight.numer(), weight.denom())
    })
}

fn write_json(trace: &Trace, sink: &mut impl Write) -> io::Result<()> {
    write!(sink, r#"{{"format":"{FORMAT}""#)?;
    for (name, _, json) in Overrides::from(trace.header()).fields() {
        write!(sink, r#","{name}":{json}"#)?;
    }
    writeln!(sink, "}}")?;
    for record in records(trace) {
        match record.process {
            SERVER => write!(sink, r#"{{"round":{},"output":"#, record.round)?,
            process => write!(sink, r#"{{"round":{},"process":{process},"value":"#, record.round)?,
        }
        for (i, x) in record.value.coordinates().enumerate() {
            sink.write_all(if i == 0 { b"[" } else { b"," })?;
            match x.spelled(trace.header().numbers) {
                x if x.is_decimal() => write!(sink, "{x}")?,
                x => write!(sink, "\"{x}\"")?,
            }
        }
        write!(sink, "]")?;
        for (name, list) in [("view", &record.view), ("to", &record.to)] {
            if let Some(list) = list {
                write!(sink, r#","{name}":[{}]"#, list_text(list, ","))?;
            }
        }
        if let Some(iterations) = record.iterations {
            write!(sink, r#","iterations":{iterations}"#)?;
        }
        if let Some(weight) = weight_text(record) {
            write!(
                sink,
                r#","weight":{}"#,
                if weight.contains('/') { format!("\"{weight}\"") } else { weight }
            )?;
        }
        writeln!(sink, "}}")?;
    }
    Ok(())
}

fn write_table(trace: &Trace, separator: u8, sink: &mut impl Write) -> io::Result<()> {
    // With no comma or quote in it, the comment is one cell to a spreadsheet, and survives it.
    write!(sink, "# {FORMAT}")?;
    for (name, text, _) in (Overrides { process_names: None, ..trace.header().into() }).fields() {
        write!(sink, " {name}={text}")?;
    }
    writeln!(sink)?;
    let has_to = records(trace).any(|record| record.to.is_some());
    let has_iterations = records(trace).any(|record| record.iterations.is_some());
    let has_weights = records(trace).any(|record| record.weight.is_some());
    let mut table = csv::WriterBuilder::new().delimiter(separator).from_writer(sink);
    let mut write = || -> csv::Result<()> {
        let names = ["round", "process", "view"].into_iter().map(String::from);
        let axes = (0..trace.header().setting.d).map(|i| format!("x{i}"));
        let extras = [
            has_to.then(|| "to".into()),
            has_iterations.then(|| "iterations".into()),
            has_weights.then(|| "weight".into()),
        ];
        table.write_record(names.chain(axes).chain(extras.into_iter().flatten()))?;
        let mut cell = String::new();
        for record in records(trace) {
            table.write_field(record.round.to_string())?;
            table.write_field(match record.process {
                SERVER => SERVER_NAME.to_owned(),
                process => process.to_string(),
            })?;
            table.write_field(list_cell(record.view.as_deref()))?;
            for x in record.value.coordinates() {
                cell.clear();
                write!(cell, "{}", x.spelled(trace.header().numbers)).map_err(io::Error::other)?;
                table.write_field(&cell)?;
            }
            let iterations = || record.iterations.map(|i| i.to_string()).unwrap_or_default();
            let extras = [
                has_to.then(|| list_cell(record.to.as_deref())),
                has_iterations.then(iterations),
                has_weights.then(|| weight_text(record).unwrap_or_default()),
            ];
            table.write_record(extras.into_iter().flatten())?;
        }
        Ok(table.flush()?)
    };
    // The plain conversion would hide the kind of error, and so a closed pipe.
    write().map_err(|error| match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    })
}

fn list_cell(list: Option<&[usize]>) -> String {
    match list {
        None => String::new(),
        Some([]) => "[]".to_owned(),
        Some(list) => list_text(list, " "),
    }
}

fn write_array(trace: &Trace, sink: &mut impl Write) -> io::Result<Vec<Note>> {
    let header = trace.header();
    let refuse = |reason: String| {
        let message = format!("a .npy array cannot hold this trace: {reason}");
        Err(io::Error::new(io::ErrorKind::InvalidInput, message))
    };
    if trace.rounds().is_empty() {
        return refuse("it has no records".into());
    } else if header.is_server() {
        return refuse("it has no place for a server's outputs".into());
    }
    let nan = vec![f64::NAN; header.setting.d];
    let mut rows = Vec::new();
    for (index, round) in trace.rounds().iter().enumerate() {
        if round.index() != index {
            return refuse(format!("round {index} is missing"));
        }
        for process in 0..header.setting.n {
            let row = match round.of(process) {
                [] if header.faulty.contains(&process) => Ok(&nan[..]),
                [] => Err("has no record"),
                [record] => record.value.as_floats().ok_or("has a number that is no float"),
                _ => Err("sends several values"),
            };
            match row {
                Ok(row) => rows.push(row),
                Err(fault) => {
                    return refuse(format!("in round {index}, process {process} {fault}"));
                }
            }
        }
    }
    let shape = [trace.rounds().len(), header.setting.n, header.setting.d].map(|size| size as u64);
    let values = || rows.iter().copied().flatten().copied();
    if header.numbers.is_narrow() && values().all(|x| NumberType::F32.holds(x)) {
        write_elements(&shape, values().map(|x| x as f32), sink)?;
    } else {
        write_elements(&shape, values(), sink)?;
    }
    let notes = [
        (true, Note::LeftOut("the header")),
        (records(trace).any(|r| r.view.is_some()), Note::LeftOut("every `view`")),
        (records(trace).any(|r| r.to.is_some()), Note::LeftOut("every `to`")),
        (records(trace).any(|r| r.iterations.is_some()), Note::LeftOut("every `iterations`")),
        (records(trace).count() < rows.len(), Note::SilenceAsNan),
    ];
    Ok(notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect())
}

fn write_elements<T: npyz::AutoSerialize>(
    shape: &[u64],
    values: impl Iterator<Item = T>,
    sink: &mut impl Write,
) -> io::Result<()> {
    let options = npyz::WriteOptions::new().default_dtype().shape(shape);
    let mut array = options.writer(sink).begin_nd()?;
    array.extend(values)?;
    array.finish()
}
