use prefixprob_solver::Wide;

use crate::{assert_near, wide};

#[test]
fn text_reads_back_exactly_at_any_exponent() {
    let mut rng = fastrand::Rng::with_seed(1);
    for range in [10.0, 800.0, 1e4, 1e7, 1e12] {
        for _ in 0..2000 {
            let number =
                Wide::from_ln((2.0 * rng.f64() - 1.0) * range) * Wide::new(1.0 + rng.f64());
            assert_eq!(wide(&number.to_string()), number, "{number}");
        }
    }
}

#[test]
fn short_numbers_stay_short() {
    for text in [
        "0",
        "1",
        "0.25",
        "1e-7",
        "1e-308",
        "1e-320",
        "1e-400",
        "9.5e-1000",
        "1e400",
        "1.25e123456",
    ] {
        assert_eq!(wide(text).to_string(), text);
    }
    assert_eq!(format!("{:.2e}", wide("9.996e-500")), "1.00e-499");
    assert_eq!(format!("{:>8}", wide("1e-400")), "  1e-400");
}

#[test]
fn powers_of_two_have_their_known_digits() {
    // From Python's integers: 5**5000 and 2**5000.
    assert_near(
        Wide::new(0.5).powi(5000),
        wide("7.079811261048172892385615e-1506"),
        0.0,
    );
    assert_near(
        Wide::new(2.0).powi(5000),
        wide("1.412467032139426036835210e1505"),
        0.0,
    );
    assert_eq!(wide(&format!("0.{}25", "0".repeat(399))), wide("2.5e-400"));
}

#[test]
fn other_text_is_refused() {
    for text in [
        "",
        "-1",
        "-1e-400",
        "nan",
        "inf",
        "1e",
        "1/2",
        "1e-99999999999999999999",
    ] {
        assert!(text.parse::<Wide>().is_err(), "{text}");
    }
}

#[test]
fn arithmetic_is_that_of_f64_at_every_scale() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..5000 {
        let [a, b] = [(); 2].map(|()| (rng.f64() + 0.1) * 2f64.powi(rng.i32(-300..300)));
        let scale = Wide::new(0.5).powi(rng.u64(..5000));
        let (x, y) = (Wide::new(a) * scale, Wide::new(b) * scale);
        assert_eq!(((x + y) / scale).to_f64(), a + b);
        assert_eq!((x.saturating_sub(y) / scale).to_f64(), (a - b).max(0.0));
        assert_eq!((x * y / scale / scale).to_f64(), a * b);
        assert_eq!((x / y).to_f64(), a / b);
        assert_eq!(x < y, a < b);
    }
}
