//! Every parser on the same bytes. What one accepts must come back unchanged from being written and
//! read again, and what it refuses must get a message that is safe to print.
#![no_main]

use std::fmt::Display;
use std::io::ErrorKind;

use helly::certificate::Certificate;
use helly::engine::Step;
use helly::internals::{as_written, exec_answer, exec_request};
use helly::trace::limits::MAX_DIGITS;
use helly::trace::{
    Constant, Format, Model, Number, NumberType, Overrides, Point, Round, Rule, Setting, Trace,
    parse_balls, parse_points, parse_trace, write_trace,
};
use helly_fuzz::{balls_csv, points_csv};

const NAME: &str = "input";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The length picks the flags, so that an input is an ordinary file.
    let numbers = NumberType::ALL[bytes.len() % NumberType::ALL.len()];
    trace(bytes);
    rows(bytes, numbers);
    certificate(bytes);
    (1..=2).for_each(|d| answer(bytes, d));
    if let Ok(text) = str::from_utf8(bytes) {
        number(text.trim_end(), numbers);
        constant(text);
    }
});

fn printable<T>(result: Result<T, impl Display>, start: &str) -> Option<T> {
    let message = result.as_ref().err().map(ToString::to_string);
    message.inspect(|text| assert!(text.starts_with(start) && is_plain(text), "{text:?}"));
    result.ok()
}

fn is_plain(message: &str) -> bool {
    !message.contains(|c: char| c.is_control() && c != '\n')
}

/// Unlike equality of points, this tells 0 from −0.
fn spellings<'a>(points: impl IntoIterator<Item = &'a Point>) -> Vec<String> {
    points.into_iter().flat_map(Point::coordinates).map(|x| x.to_string()).collect()
}

fn correct_values(trace: &Trace, of: &Trace) -> Vec<String> {
    let records = trace.rounds().iter().flat_map(Round::records);
    spellings(
        records
            .filter(|record| !of.header().faulty.contains(&record.process))
            .map(|record| &record.value),
    )
}

fn trace(bytes: &[u8]) {
    let (none, mut flags) = (Overrides::default(), Overrides::default());
    (flags.t, flags.model) = (Some(0), Some(Model::Sync));
    let mut scalars = flags.clone();
    (scalars.n, scalars.d) = (Some(2), Some(1));
    let read = |flags: &Overrides| printable(parse_trace(NAME, bytes, flags), NAME);
    let Some((trace, notes)) =
        read(&none).or_else(|| read(if bytes.len() % 4 == 3 { &scalars } else { &flags }))
    else {
        return;
    };
    assert!(notes.iter().all(|note| is_plain(&note.to_string())), "{notes:?}");
    let (header, records) = trace.clone().into_parts();
    // A table has a column for each coordinate, however few the records.
    if header.setting.d > 1000 {
        return;
    }
    assert_eq!(Trace::new(header, records).as_ref(), Ok(&trace));
    for format in [Format::JsonLines, Format::Csv, Format::Tsv, Format::Npy] {
        let mut written = Vec::new();
        if let Err(error) = write_trace(&trace, format, &mut written) {
            assert!(error.kind() == ErrorKind::InvalidInput && written.is_empty(), "{error}");
            continue;
        }
        let again = parse_trace(NAME, &written, if format == Format::Npy { &flags } else { &none });
        let (again, _) =
            again.unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(&written)));
        assert_eq!(correct_values(&again, &trace), correct_values(&trace, &trace), "{format:?}");
        let is_whole = format == Format::Npy || again == as_written(&trace, format);
        assert!(is_whole, "{format:?}: {trace:?} became {again:?}");
    }
}

fn rows(bytes: &[u8], numbers: NumberType) {
    let regular = |points: &[&Point]| {
        let d = points[0].dimension();
        assert!(d > 0 && points.iter().all(|point| point.is_finite() && point.dimension() == d));
    };
    if let Some(points) = printable(parse_points(NAME, bytes, numbers), NAME) {
        regular(&Vec::from_iter(&points));
        if let Some(text) = Some(points_csv(&points)).filter(|text| text.len() < MAX_DIGITS) {
            assert_eq!(
                spellings(&parse_points(NAME, text.as_bytes(), NumberType::F64).unwrap()),
                spellings(&points)
            );
        }
    }
    if let Some(balls) = printable(parse_balls(NAME, bytes, numbers), NAME) {
        regular(&Vec::from_iter(balls.iter().map(|ball| &ball.center)));
        if let Some(text) = Some(balls_csv(&balls)).filter(|text| text.len() < MAX_DIGITS) {
            assert_eq!(parse_balls(NAME, text.as_bytes(), NumberType::F64).unwrap(), balls);
        }
    }
}

fn number(text: &str, numbers: NumberType) {
    let Some(x) = printable(Number::parse(text, numbers), "") else { return };
    let printed = x.to_string();
    if printed.len() <= MAX_DIGITS {
        let again = Number::parse(
            &printed,
            if x.as_f64().is_some() { NumberType::F64 } else { NumberType::Exact },
        );
        assert_eq!(again.unwrap().to_string(), printed);
    }
    // The standard library is the oracle for decimals.
    if let Ok(nearest) = text.parse::<f64>() {
        let expected =
            if numbers == NumberType::F32 { text.parse::<f32>().unwrap().into() } else { nearest };
        let found = x.to_f64();
        let is_same = found == expected || (expected.is_nan() && found.is_nan());
        assert!(is_same || is_nearest_half(found, nearest, numbers), "{x} against {expected:e}");
    }
}

/// The standard library has no half floats, so this asks for an error of at most half a spacing.
fn is_nearest_half(found: f64, nearest: f64, numbers: NumberType) -> bool {
    let (bits, greatest) = match numbers {
        NumberType::F16 => (10, 15),
        NumberType::Bf16 => (7, 127),
        _ => return false,
    };
    let exponent = (nearest.abs().to_bits() >> 52) as i32 - 1023;
    let half_spacing = 2f64.powi(exponent.clamp(1 - greatest, greatest) - bits - 1);
    let overflows = nearest.abs() + half_spacing >= 2f64.powi(greatest + 1);
    (found - nearest).abs() <= half_spacing
        || (overflows && found == f64::INFINITY.copysign(nearest))
}

fn constant(text: &str) {
    if let Some(x) = printable(text.parse::<Constant>(), "") {
        assert_eq!(x.to_string().parse().as_ref(), Ok(&x));
        assert!(x.to_f64() >= 0.0);
    }
}

fn certificate(bytes: &[u8]) {
    let Some(certificate) = printable(Certificate::parse(NAME, bytes), NAME) else { return };
    let forms = |certificate: &Certificate| {
        let mut json = Vec::new();
        certificate.write(&mut json).unwrap();
        (json, certificate.to_string())
    };
    let (json, statement) = forms(&certificate);
    assert_eq!(forms(&Certificate::parse(NAME, &json).unwrap()), (json, statement));
}

fn answer(line: &[u8], d: usize) {
    let Some(update) = printable(exec_answer(line, d), "") else { return };
    let spelt = |value: &[f64]| format!("{value:?}");
    assert_eq!(update.value.len(), d);
    if let Ok(json) = serde_json::from_slice::<serde_json::Value>(line) {
        for (x, stated) in update.value.iter().zip(json["value"].as_array().unwrap()) {
            assert!(stated.as_f64().is_none_or(|stated| stated == *x), "{x:e} against {stated}");
        }
    }
    // A program that echoes the value that it is sent.
    let setting = Setting::new(1, 0, d, Model::Sync, Rule::Custom);
    let request = exec_request(&Step::new(&setting, &[0], &[&update.value]));
    let value = request.split_once(r#""values":["#).unwrap().1.strip_suffix("]}\n").unwrap();
    let echo = exec_answer(format!(r#"{{"value":{value}}}"#).as_bytes(), d).unwrap();
    assert_eq!(spelt(&echo.value), spelt(&update.value));
}
