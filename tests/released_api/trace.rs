use std::collections::BTreeSet;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{fs, io};

use helly::BigRational;
use helly::trace::limits::{self, Limit};
use helly::trace::{
    Ball, Claim, Constant, Excerpt, Format, Header, Location, Measure, Model, Note, Number,
    NumberError, NumberType, Overrides, Point, ReadError, Record, RecordError, Round, Rule,
    Setting, SettingError, Trace, TraceError, UnknownName, parse_balls, parse_points, parse_trace,
    read_balls, read_points, read_trace, read_view, save_trace, with_rounds, write_trace,
};

use crate::{
    Auto, Threadsafe, assert_stored_as_shown, assert_told_apart, line, one_round, ratio, setting,
    two_balls,
};

#[test]
fn choices_keep_their_names_and_defaults() {
    implements!(Model, Rule, Measure, NumberType => Hash);
    implements!(UnknownName => Clone + Eq + Error + Auto);
    named!(Model { Sync = "sync", Async = "async", NonSplit = "non-split" });
    named!(Rule { Deepest = "deepest", Adaptive = "adaptive", Mda = "mda", Custom = "custom" });
    named!(Rule { Midextremes = "midextremes", MendesHerlihy = "mendes-herlihy" });
    named!(Rule { VaidyaGarg = "vaidya-garg", HullMeb = "hull-meb" });
    named!(Measure { Radius = "radius", Diameter = "diameter" });
    named!(NumberType { F64 = "f64", F32 = "f32", Exact = "exact" });

    assert_stored_as_shown(Model::ALL);
    assert_stored_as_shown(Rule::ALL);
    assert_stored_as_shown(Measure::ALL);
    assert_stored_as_shown(NumberType::ALL);
    assert_eq!((Rule::Deepest, Measure::Radius, NumberType::F64), Default::default());
}

#[test]
fn limits_only_grow() {
    const SIZES: [(usize, usize); 12] = [
        (limits::MAX_PROCESSES, 10_000),
        (limits::MAX_DIMENSION, 1 << 22),
        (limits::MAX_ROUND, 1_000_000),
        (limits::MAX_ROWS, 4_000_000),
        (limits::MAX_LINE_BYTES, 256 << 20),
        (limits::MAX_NESTING, 64),
        (limits::MAX_FIELDS, 1_000),
        (limits::MAX_DIGITS, 20_000),
        (limits::MAX_EXPONENT, 5_000),
        (limits::MAX_DENOMINATOR_BITS, 1 << 20),
        (limits::MAX_SCALED_BYTES, 1 << 29),
        (limits::MAX_TITLE_LINES, 100),
    ];
    const GZIP: [(u64, u64); 2] =
        [(limits::MAX_GZIP_RATIO, 250), (limits::GZIP_ALLOWANCE, 32 << 20)];
    implements!(Limit => Copy + Eq + Error + Auto);

    assert!(SIZES.iter().all(|(now, released)| now >= released), "{SIZES:?}");
    assert!(GZIP.iter().all(|(now, released)| now >= released), "{GZIP:?}");
    assert_told_apart(&[
        Limit::Processes,
        Limit::Dimension,
        Limit::Round,
        Limit::Rows,
        Limit::LineBytes,
        Limit::Nesting,
        Limit::Fields,
        Limit::Digits,
        Limit::Exponent,
        Limit::Denominator,
        Limit::ScaledBytes,
    ]);
}

#[test]
fn a_decimal_means_what_its_type_says() {
    implements!(Number => Clone + Debug + Display + From<f64> + From<BigRational> + Auto);
    let _: fn(&str, NumberType) -> Result<Number, NumberError> = Number::parse;
    let _: fn(&Number) -> Option<f64> = Number::as_f64;
    let _: fn(&Number) -> f64 = Number::to_f64;
    let _: fn(&Number) -> Option<BigRational> = Number::to_rational;
    let _: fn(&Number) -> bool = Number::is_finite;

    let tenth = |numbers| Number::parse("0.1", numbers).unwrap();
    assert_eq!(tenth(NumberType::F64).as_f64(), Some(0.1));
    assert_eq!(tenth(NumberType::F32).as_f64(), Some(0.1f32.into()));
    let exact = tenth(NumberType::Exact);
    assert_eq!((exact.as_f64(), exact.to_f64()), (None, 0.1));
    assert_eq!(exact.to_rational(), Some(ratio("1/10")));
    assert!(exact.is_finite() && !Number::from(f64::NAN).is_finite());
}

#[test]
fn a_constant_is_the_root_of_a_rational() {
    implements!(Constant => Clone + Ord + Hash + FromStr<Err = NumberError> + Auto);
    let _: fn() -> Constant = Constant::one;
    let _: fn(BigRational) -> Option<Constant> = Constant::sqrt;
    let _: fn(&Constant) -> &BigRational = Constant::squared;
    let _: fn(&Constant) -> f64 = Constant::to_f64;

    let root: Constant = "sqrt(3)/2".parse().unwrap();
    assert_eq!(root.squared(), &ratio("3/4"));
    assert_eq!(Constant::sqrt(ratio("9/4")).unwrap().to_f64(), 1.5);
    assert_eq!(Constant::sqrt(ratio("-1")), None);
    assert!(root < Constant::one());
    assert_stored_as_shown(&[root]);
}

#[test]
fn points_are_equal_by_value() {
    implements!(Point => Clone + Debug + Eq + Hash + Auto);
    let _: fn(&Point) -> usize = Point::dimension;
    let _: fn(&Point) -> Option<&[f64]> = Point::as_floats;
    let _: fn(&Point) -> Vec<f64> = Point::to_floats;
    let _: fn(&Point) -> bool = Point::is_finite;
    fn coordinates(point: &Point) -> impl ExactSizeIterator<Item = Number> + Send + Sync {
        point.coordinates()
    }

    let point = Point::from([0.5, 2.0]);
    assert_eq!(point, Point::from(vec![0.5, 2.0]));
    assert_eq!(point, Point::from_iter(["1/2", "2"].map(ratio)));
    assert_eq!(point, Point::from_iter(coordinates(&point)));
    assert_eq!((point.dimension(), point.as_floats()), (2, Some(&[0.5, 2.0][..])));
    let third = Point::from_iter([ratio("1/3")]);
    assert_eq!((third.as_floats(), third.to_floats()), (None, vec![1.0 / 3.0]));
    assert!(point.is_finite() && !Point::from([f64::INFINITY]).is_finite());
}

#[test]
fn a_setting_is_validated() {
    implements!(Setting, Claim => Clone + Debug + Eq + Auto);
    fields!(Setting { n: usize, t: usize, d: usize, model: Model, rule: Rule });
    fields!(Setting { inflated: bool, alpha: Constant, claim: Claim });
    fields!(Claim { contraction: Option<Constant>, measure: Measure, validity: Option<Constant> });
    let _: fn(usize, usize, usize, Model, Rule) -> Setting = Setting::new;
    let _: fn(Setting) -> Setting = Setting::with_inflation;
    let _: fn(&Setting) -> Result<(), SettingError> = Setting::validate;

    let plain = Setting::new(7, 2, 3, Model::Async, Rule::Deepest);
    assert_eq!((plain.n, plain.t, plain.d, plain.inflated), (7, 2, 3, false));
    assert_eq!((&plain.alpha, &plain.claim), (&Constant::one(), &Claim::default()));
    let inflated = plain.with_inflation();
    assert!(inflated.inflated && inflated.validate().is_ok());
    let all_faulty = Setting::new(2, 2, 1, Model::Sync, Rule::Mda);
    assert_eq!(all_faulty.validate(), Err(SettingError::AllFaulty { n: 2, t: 2 }));
}

#[test]
fn a_trace_is_built_from_records_in_any_order() {
    implements!(Header, Record, Round, Trace => Clone + Debug + Eq + Auto);
    fields!(Header { setting: Setting, numbers: NumberType, faulty: BTreeSet<usize> });
    fields!(Header { epsilon: Option<Constant>, r_max: Option<Constant> });
    fields!(Record { round: usize, process: usize, value: Point, iterations: Option<u32> });
    fields!(Record { view: Option<Vec<usize>>, to: Option<Vec<usize>> });
    let _: fn(Setting, Vec<usize>) -> Header = Header::new;
    let _: fn(usize, usize, Point) -> Record = Record::new;
    let _: fn(Record, Vec<usize>) -> Record = Record::with_view;
    let _: fn(Header, Vec<Record>) -> Result<Trace, TraceError> = Trace::new;
    let _: fn(Trace) -> (Header, Vec<Record>) = Trace::into_parts;
    let _: fn(&Trace) -> &Header = Trace::header;
    let _: fn(&Trace) -> &[Round] = Trace::rounds;
    let _: fn(&Round) -> usize = Round::index;
    let _: fn(&Round) -> &[Record] = Round::records;
    let _: fn(&Round, usize) -> &[Record] = Round::of;
    let _: fn(&Round, usize, usize) -> Option<usize> = Round::sent;
    fn correct(header: &Header) -> impl Iterator<Item = usize> + Send + Sync {
        header.correct()
    }

    let (header, mut records) = one_round(1.5).into_parts();
    assert_eq!(header, Header::new(setting(Rule::Mda), 4..5));
    assert!(correct(&header).eq(0..4));
    let mut whisper = Record::new(0, 4, vec![9.0]);
    whisper.to = Some(vec![1]);
    records.push(whisper.clone());
    let trace = Trace::new(header, records.into_iter().rev()).unwrap();
    let round = &trace.rounds()[0];
    assert_eq!((round.index(), round.records().len(), round.of(4)), (0, 5, &[whisper][..]));
    assert_eq!((round.sent(4, 1), round.sent(4, 2)), (Some(4), None));
}

#[test]
fn a_trace_survives_every_format() {
    implements!(Format => Copy + Debug + Eq + Auto);
    let _: fn(&Path) -> Format = Format::of_path;
    let _: fn(&Trace, &Path) -> io::Result<Vec<Note>> = save_trace;
    let _: fn(&[PathBuf], &Overrides) -> Result<(Trace, Vec<Note>), ReadError> = read_trace;
    let _: fn(&str, &[u8], &Overrides) -> Result<(Trace, Vec<Note>), ReadError> = parse_trace;
    fn write(trace: &Trace, format: Format, sink: impl io::Write) -> io::Result<Vec<Note>> {
        write_trace(trace, format, sink)
    }

    let (trace, folder) = (one_round(1.5), tempfile::tempdir().unwrap());
    let none = Overrides::default();
    for (name, format) in
        [("t.jsonl", Format::JsonLines), ("t.csv", Format::Csv), ("t.tsv", Format::Tsv)]
    {
        let (paths, mut bytes) = ([folder.path().join(name)], Vec::new());
        assert_eq!(Format::of_path(&paths[0]), format);
        write(&trace, format, &mut bytes).unwrap();
        save_trace(&trace, &paths[0]).unwrap();
        assert_eq!(parse_trace(name, &bytes, &none).unwrap().0, trace);
        assert_eq!(read_trace(&paths, &none).unwrap().0, trace);
        // Moving the name out makes the closure `FnOnce` only.
        let owned = name.to_owned();
        let streamed: Result<(_, Vec<Note>), ReadError> = with_rounds(
            &paths,
            &none,
            |header: &Header, rounds: &mut dyn Iterator<Item = Round>| {
                (owned, header == trace.header() && Vec::from_iter(rounds) == trace.rounds())
            },
        );
        assert_eq!(streamed.unwrap().0, (name.to_owned(), true));
    }
    assert!(write(&trace, Format::Npy, io::sink()).unwrap().contains(&Note::SilenceAsNan));
    assert_eq!(Format::default(), Format::JsonLines);
}

#[test]
fn overrides_supply_a_header() {
    implements!(Overrides => Clone + Debug + Eq + Auto);
    implements!(Location => Clone + Debug + Display + Eq + Auto);
    implements!(ReadError => Error + Threadsafe);
    fields!(Overrides { n: Option<usize>, t: Option<usize>, d: Option<usize> });
    fields!(Overrides { model: Option<Model>, rule: Option<Rule>, inflated: Option<bool> });
    fields!(Overrides { alpha: Option<Constant>, contraction: Option<Constant> });
    fields!(Overrides { measure: Option<Measure>, validity: Option<Constant> });
    fields!(Overrides { numbers: Option<NumberType>, faulty: Option<BTreeSet<usize>> });
    fields!(Overrides { epsilon: Option<Constant>, r_max: Option<Constant> });
    fields!(Location { file: String, line: Option<usize> });
    let _: fn(&ReadError) -> &Location = ReadError::location;
    let _: fn(&ReadError) -> Option<&TraceError> = ReadError::trace_error;

    let header = Header::new(setting(Rule::Mda), [4]);
    let read = |text: &str| parse_trace("log", text.as_bytes(), &Overrides::from(&header));
    assert_eq!(read(r#"{"round":0,"process":0,"value":[1]}"#).unwrap().0.header(), &header);
    let error = read(r#"{"round":0,"process":0,"value":[1,2]}"#).unwrap_err();
    assert_eq!((error.location().file.as_str(), error.location().line), ("log", Some(1)));
    let fault = RecordError::Dimension { found: 2, d: 1 };
    assert_eq!(error.trace_error(), Some(&TraceError::Record { round: 0, process: 0, fault }));
}

#[test]
fn points_and_balls_are_read() {
    type Read<T> = Result<Vec<T>, ReadError>;
    implements!(Ball => Clone + Debug + Eq + Auto);
    fields!(Ball { center: Point, radius_squared: BigRational });
    let _: [fn(&Path, NumberType) -> Read<Point>; 2] = [read_points, read_view];
    let _: fn(&Path, NumberType) -> Read<Ball> = read_balls;
    let _: fn(&str, &[u8], NumberType) -> Read<Point> = parse_points;
    let _: fn(&str, &[u8], NumberType) -> Read<Ball> = parse_balls;

    let (folder, numbers) = (tempfile::tempdir().unwrap(), NumberType::F64);
    let file = |text: &[u8]| {
        let path = folder.path().join("input.csv");
        fs::write(&path, text).unwrap();
        path
    };
    let (points, view, balls) = (b"x\n0\n4\n", b"x\n0\nNaN\n", b"x,radius\n0,3\n4,3\n");
    assert_eq!(parse_points("points", points, numbers).unwrap(), line(&[0.0, 4.0]));
    assert_eq!(read_points(&file(points), numbers).unwrap(), line(&[0.0, 4.0]));
    assert_eq!(read_view(&file(view), numbers).unwrap(), line(&[0.0, f64::NAN]));
    assert!(read_points(&file(view), numbers).is_err());
    assert_eq!(parse_balls("balls", balls, numbers).unwrap(), two_balls("9"));
    assert_eq!(read_balls(&file(balls), numbers).unwrap(), two_balls("9"));
}

#[test]
fn notes_keep_their_fields() {
    implements!(Note, Excerpt => Clone + Debug + Display + Eq + Auto);
    let _: fn(Note) -> Option<&'static str> = |note| match note {
        Note::Overridden { field, .. } | Note::Dropped { field, .. } => Some(field),
        Note::Misspelt { known: name, .. } | Note::LeftOut(name) => Some(name),
        _ => None,
    };

    let error = parse_points("file", b"", NumberType::F64).unwrap_err();
    let place = || error.location().clone();
    assert_told_apart(&[
        Note::Overridden { field: "t", header: String::from("1"), flag: String::from("2") },
        Note::Dropped { field: "inflated", rule: Rule::Mda },
        Note::Misspelt { location: place(), found: Excerpt::from("veiw"), known: "view" },
        Note::IgnoredColumn(place(), Excerpt::from("time")),
        Note::InferredProcessCount(5usize),
        Note::ProcessesFromOne,
        Note::RoundsFromOne,
        Note::EmptyFile(place()),
        Note::UnfinishedLine(place()),
        Note::LeftOut("views"),
        Note::SilenceAsNan,
    ]);
}

#[test]
fn errors_keep_their_fields() {
    implements!(NumberError, SettingError, RecordError, TraceError => Clone + Eq + Error + Auto);
    implements!(SettingError, RecordError => From<Limit>);
    implements!(TraceError => From<SettingError>);

    let text = || Excerpt::from("text");
    assert_told_apart(&[
        NumberError::Syntax(text()),
        NumberError::Constant(text()),
        NumberError::ZeroDenominator(text()),
        NumberError::Limit(text(), Limit::Digits),
    ]);
    assert_told_apart(&[
        SettingError::Limit(Limit::Processes),
        SettingError::NoProcesses,
        SettingError::NoCoordinates,
        SettingError::AllFaulty { n: 1usize, t: 1usize },
        SettingError::NonSplit(Rule::Mda),
        SettingError::Claim(Rule::Mda),
        SettingError::Inflated(Rule::Mda),
    ]);
    assert_told_apart(&[
        RecordError::Limit(Limit::Round),
        RecordError::UnknownProcess { process: 5usize, n: 5usize },
        RecordError::Dimension { found: 1usize, d: 2usize },
        RecordError::RepeatedSender(0usize),
        RecordError::RepeatedReceiver(0usize),
        RecordError::Repeated,
        RecordError::CorrectWithReceivers,
    ]);
    assert_told_apart(&[
        TraceError::Setting(SettingError::NoProcesses),
        TraceError::UnknownFaulty { process: 5usize, n: 5usize },
        TraceError::Round { round: 0usize, limit: Limit::Denominator },
        TraceError::Record { round: 0usize, process: 0usize, fault: RecordError::Repeated },
    ]);
}
