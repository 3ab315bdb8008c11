use schedlab_model::{Factor, Number, ParseNumberError, Ratio, Verdict};

use crate::number;

#[test]
fn every_notation_is_read_exactly() {
    let cases = [
        ("0.1", "1/10"),
        ("-2.50", "-5/2"),
        ("1e3", "1000"),
        ("1.5E-2", "3/200"),
        (" 6 / 4 ", "3/2"),
        (".5", "1/2"),
        ("-0.0", "0"),
        ("9223372036854775808", "9223372036854775808"),
    ];
    for (text, value) in cases {
        assert_eq!(number(text).to_string(), value);
    }
}

#[test]
fn anything_else_is_refused() {
    for text in ["", ".", "1,5", "1/2/3", "nan", "inf", "0x10", "1_000", "--1", "1e", "e5", "1.2.3"] {
        assert!(matches!(text.parse::<Number>(), Err(ParseNumberError::Malformed(_))), "{text}");
    }
    assert!(matches!("1/0".parse::<Number>(), Err(ParseNumberError::ZeroDenominator(_))));
    assert!(matches!("1e999999999".parse::<Number>(), Err(ParseNumberError::TooLong(_))));
}

#[test]
fn arithmetic_crosses_the_64_bit_boundary_in_both_directions() {
    let (largest, smallest) = (Number::from(i64::MAX), Number::from(i64::MIN));
    assert_eq!(&largest + Number::ONE, number("9223372036854775808"));
    assert_eq!(&smallest / Number::from(-1), -&smallest);
    assert_eq!(&largest * &largest / &largest, largest);
    assert_eq!((number("1/3") + number("2/3")).to_i64(), Some(1));
    assert_eq!((number("-7/2").floor(), number("-7/2").ceil()), (number("-4"), number("-3")));
    assert_eq!(number("3/4").gcd(&number("-5/6")), number("1/12"));
    for (text, denominator) in [("0", "1"), ("-7", "1"), ("-10/12", "6"), ("3e-30", "1e30")] {
        assert_eq!(number(text).denominator(), number(denominator));
    }
}

#[test]
fn a_factor_with_e_is_compared_beyond_float_precision() {
    // e = 2.718281828459045235360287471352...
    let factor: Factor = "1+e".parse().unwrap();
    assert!(Ratio::Finite(number("3.718281828459045235360287471")).is_within(&factor));
    assert!(!Ratio::Finite(number("3.718281828459045235360287472")).is_within(&factor));
    assert_eq!(factor.to_string(), "1+e");
}

#[test]
fn a_verdict_needs_the_whole_interval_on_one_side() {
    let ratio = |text| Ratio::Finite(number(text));
    let verdict = |low, high: Option<Ratio>| Verdict::new(&Factor::from(2), &ratio(low), high.as_ref());
    assert_eq!(verdict("1", Some(ratio("2"))), Verdict::Holds);
    assert_eq!(verdict("2", Some(ratio("2.01"))), Verdict::Open);
    assert_eq!(verdict("1", Some(Ratio::Infinite)), Verdict::Open);
    assert_eq!(verdict("1", None), Verdict::Open);
    assert_eq!(verdict("2.01", None), Verdict::Violated);
}

#[test]
fn zero_over_zero_is_one_and_more_over_zero_is_infinite() {
    assert_eq!(Ratio::new(&Number::ZERO, &Number::ZERO), Ratio::Finite(Number::ONE));
    assert_eq!(Ratio::new(&Number::ONE, &Number::ZERO), Ratio::Infinite);
}
