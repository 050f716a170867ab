use super::NumberType::{Exact, F32, F64};
use super::*;

#[test]
fn numbers_mean_what_their_type_says() {
    for (text, numbers, value) in [
        ("0.1", F64, "0.1"),
        ("0.1", F32, "0.10000000149011612"),
        ("0.1", Exact, "1/10"),
        ("+.5E1", Exact, "5.0"),
        ("-0", Exact, "-0.0"),
        ("-2/6", F32, "-1/3"),
        ("0x1.8p1", F64, "3.0"),
        ("-0X.1", F32, "-0.0625"),
        ("0x20000000000001", F64, "9007199254740993"),
        ("0x0.0000000000001p-1022", Exact, "5e-324"),
        ("9007199254740993", F64, "9007199254740992.0"),
        ("9007199254740993", Exact, "9007199254740993"),
        // Just above a tie between two singles, which a detour through a double would round to.
        ("1.00000005960464477539062500001", F32, "1.0000001192092896"),
        ("1e39", F32, "Infinity"),
        ("-1e999", F64, "-Infinity"),
        ("1e-999", F64, "0.0"),
        ("nan", Exact, "NaN"),
        ("-inf", F32, "-Infinity"),
    ] {
        assert_eq!(Number::parse(text, numbers).unwrap().to_string(), value, "{text}");
    }
}

#[test]
fn malformed_numbers_are_refused() {
    let malformed = [
        "", " 1", "1_0/2", "1/-2", "1/+2", "--1", "1.5/2", "1/2/3", "1e", ".", "0x", "0x1p",
        "0x-1", "1,5", "é", "infinit",
    ];
    for numbers in [F64, F32, Exact] {
        for text in malformed {
            assert_eq!(Number::parse(text, numbers).unwrap_err(), NumberError::Syntax(text.into()));
        }
        assert_error(Number::parse("1/0", numbers), "divides by zero");
        for text in ["1e999999999", "1e-5001", "0e99999999999999999999", "0x1p999999999"] {
            assert_error(Number::parse(text, numbers), "the exponent is beyond the limit");
        }
        assert_error(Number::parse(&"1".repeat(20_001), numbers), "digits is beyond the limit");
    }
}

#[test]
fn constants_have_one_printed_form() {
    for (text, printed, value) in [
        ("1.0", "1", 1.0),
        ("0", "0", 0.0),
        ("0.9", "9/10", 0.9),
        ("4/6", "2/3", 2.0 / 3.0),
        ("sqrt(3)/2", "sqrt(3)/2", 0.75f64.sqrt()),
        ("1/sqrt(2)", "sqrt(2)/2", 0.5f64.sqrt()),
        (" 2 * SQRT( 10 ) ", "2*sqrt(10)", 40f64.sqrt()),
        ("sqrt(7/8)", "sqrt(14)/4", 0.875f64.sqrt()),
        ("1/2*sqrt(16)", "2", 2.0),
    ] {
        let constant: Constant = text.parse().unwrap();
        assert_eq!((constant.to_string().as_str(), constant.to_f64()), (printed, value));
        assert_eq!(printed.parse(), Ok(constant));
    }
    assert_eq!("1e-300".parse::<Constant>().unwrap().to_f64(), 1e-300);
}

#[test]
fn malformed_constants_are_refused() {
    for text in [
        "",
        "-1",
        "sqrt(-1)",
        "sqrt(2",
        "sqrt(sqrt(2))",
        "2sqrt(2)",
        "sqrt(2)3",
        "1+1",
        "nan",
        "inf",
        "1/",
    ] {
        assert_eq!(text.parse::<Constant>(), Err(NumberError::Constant(text.into())));
    }
    assert_error("1/sqrt(0)".parse::<Constant>(), "divides by zero");
    assert_error("1e4000*1e4000".parse::<Constant>(), "beyond the limit");
}

#[test]
fn a_constant_in_json_is_read_digit_for_digit() {
    let constant: Constant = serde_json::from_str("0.10000000000000000001").unwrap();
    let json = serde_json::to_string(&constant).unwrap();
    assert_eq!(json, r#""10000000000000000001/100000000000000000000""#);
    assert_eq!(serde_json::from_str::<Constant>(&json).unwrap(), constant);
}

#[test]
fn names_agree_with_json_and_errors_list_them() {
    for &rule in Rule::ALL {
        assert_eq!(serde_json::json!(rule), rule.to_string());
        assert_eq!(rule.name().to_uppercase().parse(), Ok(rule));
    }
    assert_error(
        "synch".parse::<Model>(),
        r#"unknown model "synch"; the choices are sync, async, non-split"#,
    );
}
