use schedlab_model::{Arguments, Instance, Parameter};

use crate::number;

#[test]
fn an_instance_is_written_with_integers_bare_and_fractions_quoted() {
    let instance = Instance::from_json(
        r#"{"name": "a \"b\"", "objective": "LMAX", "machines": 2.0,
            "jobs": [{"p": 0.1, "w": 1, "r": "1\/3", "d": -4, "a": [1e20], "machine": 1, "beta": 0, "name": "x"}],
            "supplies": [{"time": 0, "amounts": [2.5]}]}"#,
    )
    .unwrap();
    let expected = r#"{"objective": "lmax", "name": "a \"b\"", "machines": 2,
 "jobs": [
  {"p": "1/10", "r": "1/3", "d": -4, "a": [100000000000000000000], "machine": 1, "beta": 0, "name": "x"}
 ],
 "supplies": [
  {"time": 0, "amounts": ["5/2"]}
 ]}"#;
    assert_eq!(instance.to_json(), expected);
    assert_eq!(Instance::from_json(expected).unwrap(), instance);
}

#[test]
fn a_malformed_file_is_refused_with_its_line() {
    let cases = [
        (r#"{"p": 1, "due": 3}"#, "unknown key `due`"),
        (r#"{"p": 1, "machin": 3}"#, "did you mean `machine`?"),
        (r#"{"p": 1, "P": 2}"#, "duplicate field `p`"),
        (r#"{"p": 1e999999999}"#, "is too long"),
        (r#"{"p": 1, "p": 2}"#, "duplicate field `p`"),
        (r#"{"w": 1}"#, "missing field `p`"),
        (r#"{"p": true}"#, "`true` is not a number"),
        (r#"{"p": 1, "machine": 0.5}"#, "1/2 is not a count"),
        ("[3, 10]", "expected an object in braces"),
    ];
    for (job, cause) in cases {
        let text = format!("{{\"objective\": \"cmax\",\n\"jobs\": [{job}]}}");
        let message = Instance::from_json(&text).unwrap_err().to_string();
        assert!(message.contains(cause) && message.contains("line 2"), "{message}");
    }
}

const DECLARED: &[Parameter] = &[Parameter::new("eps", "0.5", ""), Parameter::new("sizes", "1..9", "")];

#[test]
fn arguments_are_compared_by_value() {
    let arguments = Arguments::new(DECLARED, [("sizes", "02 .. 4.0"), ("eps", "2/4")]).unwrap();
    assert!(arguments.is_default("eps") && !arguments.is_default("sizes"));
    assert_eq!(arguments.number("eps"), Ok(number("1/2")));
    assert_eq!(arguments.range("sizes", 0..=9), Ok(2..=4));
    assert!(arguments.range("sizes", 3..=9).is_err());
}

#[test]
fn a_misspelt_or_repeated_key_is_refused() {
    let message =
        |pairs: &[(&str, &str)]| Arguments::new(DECLARED, pairs.iter().copied()).unwrap_err().message;
    assert_eq!(message(&[("size", "1")]), "unknown parameter `size`; did you mean `sizes`?");
    assert_eq!(message(&[("eps", "1"), ("eps", "2")]), "`eps` is given twice");
}
