use num_rational::BigRational;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::testing::seeded;

fn float() -> impl Strategy<Value = f64> {
    let edges =
        [0.0, -0.0, 0.1, 5e-324, f64::MAX, 1e16, 2f64.powi(60), f64::NAN, f64::NEG_INFINITY];
    prop_oneof![
        select(edges.to_vec()),
        any::<u64>().prop_map(f64::from_bits),
        any::<u32>().prop_map(|bits| f32::from_bits(bits).into()),
    ]
}

fn number() -> impl Strategy<Value = Number> {
    let ratio = |(p, q): (i64, i64)| BigRational::new(p.into(), q.into()).into();
    prop_oneof![3 => float().prop_map(Number::from), 1 => (any::<i64>(), 1..4i64).prop_map(ratio)]
}

fn constant() -> impl Strategy<Value = Constant> {
    (0..5000u32, 1..5000u32)
        .prop_map(|(p, q)| Constant::sqrt(BigRational::new(p.into(), q.into())).unwrap())
}

/// Traces of processes, with a claim of the user's and records of every kind.
fn trace() -> impl Strategy<Value = Trace> {
    (vec(number(), 8), select(NumberType::ALL), vec(constant(), 5)).prop_map(|(x, numbers, c)| {
        let mut header = Header::new(Setting::new(3, 1, 2, Model::NonSplit, Rule::Custom), [1, 2]);
        header.numbers = numbers;
        (header.epsilon, header.r_max) = (Some(c[0].clone()), Some(c[1].clone()));
        header.setting.alpha = c[2].clone();
        header.setting.claim = Claim {
            contraction: Some(c[3].clone()),
            measure: Measure::Diameter,
            validity: Some(c[4].clone()),
            hull: None,
        };
        let record = |round, process, i: usize| {
            Record::new(round, process, x[2 * i..][..2].iter().cloned().collect::<Point>())
        };
        let records = [
            Record { iterations: Some(3), ..record(0, 0, 0).with_view([0, 2]) },
            Record { to: Some(vec![0, 1]), ..record(0, 2, 1) },
            Record { to: Some(vec![]), ..record(0, 2, 2) },
            record(1, 0, 3).with_view([]),
        ];
        Trace::new(header, records).unwrap()
    })
}

/// Unlike equality of points, this tells 0 from −0.
fn spellings(trace: &Trace) -> Vec<String> {
    let records = trace.rounds().iter().flat_map(Round::records);
    records.flat_map(|record| record.value.coordinates()).map(|x| x.to_string()).collect()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn text_formats_change_nothing(trace in trace()) {
        for format in [Format::JsonLines, Format::Csv, Format::Tsv] {
            let (read, notes) = parse_trace("t", &written(&trace, format), &Overrides::default()).unwrap();
            prop_assert_eq!(spellings(&read), spellings(&trace));
            prop_assert_eq!((&read, notes), (&trace, vec![]));
        }
        for line in String::from_utf8(written(&trace, Format::JsonLines)).unwrap().lines() {
            prop_assert!(serde_json::from_str::<serde_json::Value>(line).is_ok(), "{}", line);
        }
    }

    #[test]
    fn arrays_change_no_value(x in vec(float(), 2), numbers in select(NumberType::ALL)) {
        let mut header = Header::new(Setting::new(2, 1, 1, Model::Sync, Rule::Mda), []);
        header.numbers = numbers;
        let trace = Trace::new(header, [0, 1].map(|p| Record::new(0, p, [x[p]]))).unwrap();
        let (read, _) = parse_trace("t", &written(&trace, Format::Npy), &flags()).unwrap();
        prop_assert_eq!(spellings(&read), spellings(&trace));
    }

    #[test]
    fn an_exact_decimal_rounds_to_the_double(text in "-?[0-9]{1,20}(\\.[0-9]{0,20})?(e-?[0-9]{1,2})?") {
        let exact = Number::parse(&text, NumberType::Exact).unwrap();
        prop_assert_eq!(exact.to_f64().to_bits(), text.parse::<f64>().unwrap().to_bits());
    }

    #[test]
    fn mangled_bytes_give_a_valid_result_or_an_error(
        trace in trace(),
        edits in vec((any::<Index>(), 0..4usize, select(b"\0\n\r\t \"\\,;:#/{}[]-.019enx=\xff\xc3".to_vec())), 1..5),
    ) {
        let seeds = [
            written(&trace, Format::JsonLines),
            written(&trace, Format::Csv),
            std::fs::read(sample("f64-fortran.npy")).unwrap(),
            b"title\n,x,y,radius\n0,1,2,3\n1,\"4,5\",5,6\n".to_vec(),
            b"2 2\n1 2 // a\n3 4\n".to_vec(),
        ];
        for mut bytes in seeds {
            for &(at, removed, byte) in &edits {
                let at = at.index(bytes.len());
                bytes.splice(at..(at + removed).min(bytes.len()), [byte]);
            }
            if let Ok((read, _)) = parse_trace("t", &bytes, &flags()) {
                let (header, records) = read.clone().into_parts();
                prop_assert_eq!(Trace::new(header, records), Ok(read));
            }
            if let Ok(points) = parse_points("t", &bytes, NumberType::F64) {
                let d = points[0].dimension();
                prop_assert!(d > 0 && points.iter().all(|x| x.is_finite() && x.dimension() == d));
            }
            if let Ok(balls) = parse_balls("t", &bytes, NumberType::F32) {
                prop_assert!(balls[0].center.dimension() > 0);
            }
        }
    }
}
