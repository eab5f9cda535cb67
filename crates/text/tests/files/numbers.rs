use prefixprob_text::{NumberError, parse_count, parse_number, parse_size, parse_weight};

#[test]
fn a_quarter_in_every_spelling() {
    for text in [
        "0.25",
        ".25",
        "+0.25",
        "2.5E-1",
        "25e-02",
        "1/4",
        "1 / 4",
        "¼",
        "0,25",
        ",25",
        "2,5E\u{2212}01",
        "25%",
        "25,0 %",
        " 0.25 ",
    ] {
        assert_eq!(
            parse_weight(text).map(|weight| weight.to_f64()),
            Ok(0.25),
            "{text}"
        );
    }
}

#[test]
fn what_is_no_weight_says_why() {
    for text in [
        "", "nan", "0.x", "0.2.5", "1/2/3", "--1", "0x10", "1/-2", "1,23,4", "1 2", "1½", "10²",
    ] {
        assert_eq!(parse_weight(text), Err(NumberError::NotANumber), "{text}");
    }
    for text in ["inf", "1e999", "1/0", "1e300/1e-300"] {
        assert_eq!(parse_weight(text), Err(NumberError::TooLarge), "{text}");
    }
    assert_eq!(parse_weight("-1e-400"), Err(NumberError::Negative));
    assert_eq!(parse_weight("1e-99999999999"), Err(NumberError::TooSmall));
    assert!(parse_weight("-0.0").unwrap().is_zero());
}

#[test]
fn a_weight_below_the_range_of_floats_keeps_its_digits() {
    for (text, exponent) in [("3e-320", -320.0), ("3e-4000", -4000.0)] {
        let expected = 3f64.ln() + exponent * 10f64.ln();
        assert!(
            (parse_weight(text).unwrap().ln() - expected).abs() < 1e-11,
            "{text}"
        );
    }
}

#[test]
fn thousands_are_read_only_where_they_cannot_be_decimals() {
    assert_eq!(parse_count("1,234"), Err(NumberError::Ambiguous));
    assert_eq!(parse_count("0,234").unwrap().to_f64(), 0.234);
    assert_eq!(parse_number("1,234,567"), Ok(1_234_567.0));
    assert_eq!(parse_number("1,234.5"), Ok(1234.5));
    assert_eq!(parse_number("1 234,5"), Ok(1234.5));
}

#[test]
fn sizes_take_their_usual_units() {
    for text in ["2M", "2m", "2 MB", "2MiB", "2048k", "2097152"] {
        assert_eq!(parse_size(text), Ok(2 << 20), "{text}");
    }
    for text in ["", "0", "-1G", "4X", "nan", "G"] {
        assert!(parse_size(text).is_err(), "{text}");
    }
}
