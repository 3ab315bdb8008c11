use schedlab_model::import::decode;
use schedlab_model::{Arguments, Instance, Parameter, Solution};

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

#[test]
fn a_text_may_start_with_a_byte_order_mark() {
    let instance = r#"{"objective": "cmax", "jobs": [{"p": 1}]}"#;
    assert_eq!(Instance::from_json(&format!("\u{feff}{instance}")).unwrap().jobs.len(), 1);
    assert_eq!(Solution::from_json("\u{feff}{\"order\": [0]}"), Ok(Solution::Order(vec![0])));
    assert!(matches!(
        Solution::from_json("\u{feff} [{\"job\": 0, \"start\": 0}]"),
        Ok(Solution::Schedule(_))
    ));
    assert_eq!(decode("\u{feff}\u{feff}p\r\n1\u{1a}".into()).unwrap(), "p\n1");
}

/// A statistical detector takes most of these for another code page.
#[test]
fn one_symbol_of_windows_1252_is_read_as_that() {
    for name in ["5 µm", "90°", "£5", "±2", "3×4", "naïve", "Löten", "1\u{a0}000"] {
        for rows in [1, 200] {
            let text = format!("name,p\n{}", format!("{name},1\n").repeat(rows));
            // Windows-1252 has these characters at their numbers in Unicode.
            let bytes: Vec<_> = text.chars().map(|character| character as u8).collect();
            assert_eq!(decode([b"\xef\xbb\xbf", &bytes[..]].concat()).unwrap(), text);
            assert_eq!(decode(bytes).unwrap(), text);
        }
    }
}

#[test]
fn the_schema_describes_each_key_that_is_written() {
    let schema = Instance::json_schema();
    assert_eq!(schema["$schema"], "http://json-schema.org/draft-07/schema#");
    assert_eq!(schema["title"], "A schedlab instance");
    let keys = [
        (&schema, "objective name machines beta jobs supplies"),
        (&schema["definitions"]["Job"], "p w r d a machine beta name"),
        (&schema["definitions"]["Supply"], "time amounts"),
    ];
    for (object, keys) in keys {
        for key in keys.split(' ') {
            assert!(object["properties"][key]["description"].is_string(), "{key}");
        }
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
