use super::*;

/// The order of the values, or the message and its help.
fn order(format: &str, values: &[&str]) -> Result<Vec<u32>, String> {
    let format = format.parse().unwrap_or_default();
    let mut timeline = Timeline::new(&format, false, "log");
    let mut events: Vec<u32> = (0..values.len() as u32).collect();
    (values.iter().zip(1..))
        .try_for_each(|(value, line)| timeline.push(value, line))
        .and_then(|()| timeline.sort(&mut events, "c"))
        .map_err(|error| {
            format!(
                "{}: {}; {}",
                error.line().unwrap(),
                error.message(),
                error.help().unwrap()
            )
        })?;
    Ok(events)
}

#[test]
fn spellings_of_one_instant() {
    // date -u -d '2024-03-25 14:05:00' +%s
    let expected = 1_711_375_500 * clock::SECOND;
    for text in [
        "2024-03-25T14:05:00Z",
        "2024-03-25t14:05z",
        "2024-03-25 14:05",
        "2024-03-25T16:05:00.000+02:00",
        "2024-03-25 19:35:00+0530",
        "2024-03-25 09:05:00-05",
        "2024-03-25 14:05:00,000 +0000 UTC",
        "2024-03-25T15:05:00+01:00[Europe/Berlin]",
        "2024-03-26 00:05 AEST",
        "20240325T140500Z",
        "2024/3/25 14:05",
        "2024年3月25日 14:05",
        "25.03.2024 14.05",
        "25.03.2024, 14:05 Uhr",
        "25/03/24 14h05",
        "25-03-2024:14.05",
        "3/25/2024 2:05 PM",
        "3/25/24, 2:05:00\u{202f}p.m.",
        "2:05pm 25 March 2024",
        "25-MAR-24 02.05.00.000000 PM",
        "25/Mar/2024:15:05:00 +0100",
        "March 25th, 2024 at 10:05 AM EDT",
        "Mon, 25 Mar 2024 14:05:00 GMT",
        "Mon Mar 25 15:05:00 CET 2024",
        "Mon Mar 25 2024 15:05:00 GMT+0100 (Central European Standard Time)",
    ] {
        let time = date::parse(text, false).unwrap_or_else(|| panic!("{text}"));
        let values: Vec<i128> = time.readings.into_iter().flatten().collect();
        assert!(!values.is_empty(), "{text}");
        assert!(values.iter().all(|&value| value == expected), "{text}");
    }
}

#[test]
fn orders() {
    for (format, values) in [
        ("", ["10", "9.5"]),
        ("", ["1e3", "-2000"]),
        ("", ["10", "9,5"]),
        ("", ["1.000,5", "999,75"]),
        ("", ["1,000.5", "999.75"]),
        ("", ["1 000", "999"]),
        ("", ["20", "7.072"]),
        ("", ["1700000000000000001", "1700000000000000000"]),
        ("", ["10:00", "9:59"]),
        ("", ["100:00:00", "99:00:00"]),
        ("", ["1:00:00", "59:59.5"]),
        ("", ["12:10 PM", "12:30 AM"]),
        ("", ["02.04.2024", "28.03.2024"]),
        ("", ["04/02/2024", "03/28/2024"]),
        ("", ["02/02/2024", "01/02/2024"]),
        ("", ["01/01/00", "31/12/99"]),
        ("", ["2024-03-01 10:00 IST", "2024-03-01 09:00 IST"]),
        ("", ["2024-10-27 02:10 CET", "2024-10-27 02:50 CEST"]),
        ("day-first", ["03/04/2024", "04/03/2024"]),
        ("month-first", ["04/03/2024", "03/04/2024"]),
        ("year-first", ["24/01/02", "23/02/03"]),
        ("decimal-comma", ["900", "1,250"]),
        ("minutes-first", ["1:00:00", "5:30"]),
        ("%Y-%j", ["2024-100", "2024-099"]),
        ("%b %d %I%p", ["Feb 29 1PM", "Feb 29 11AM"]),
    ] {
        assert_eq!(order(format, &values), Ok(vec![1, 0]), "{values:?}");
    }
}

#[test]
fn equal_times_keep_their_order() {
    assert_eq!(order("", &["2", "1", "2.0", "1"]), Ok(vec![1, 3, 0, 2]));
}

#[test]
fn refusals() {
    for (values, parts) in [
        (["03/04/2024", "04/03/2024"], ["/2024", "month-first"]),
        (["24-01-02", "23-02-03"], ["two ways", "year-first"]),
        (["900", "1,250"], ["`1,250`", "decimal-comma"]),
        (["1:00:00", "5:30"], ["`5:30`", "minutes-first"]),
        (["13/01/2024", "01/13/2024"], ["2: no one", "on line 1"]),
        (["5", "2024-01-01"], ["is a date", "is a number"]),
        (["2024-02-30", "1"], ["1: cannot read", "--time-format"]),
        (["2024-02-03 25:00", "1"], ["1: cannot read", "25:00"]),
        (["1", "soon"], ["2: cannot read", "soon"]),
        (["1", "1e99"], ["2: cannot read", "1e99"]),
        (["1", ""], ["2: this event has no time", "--no-sort"]),
        (
            ["1 Jan 2024 9:00 IST", "1 Jan 2024 9:00Z"],
            ["IST", "offset"],
        ),
    ] {
        let message = order("", &values).unwrap_err();
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }
}

#[test]
fn no_text_makes_it_panic() {
    let pieces = [
        "1",
        "12",
        "2024",
        "99999999999999999999",
        "0",
        ":",
        "-",
        "+",
        "/",
        ".",
        ",",
        " ",
        "T",
        "Z",
        "PM",
        "Mar",
        "e",
        "é",
        "年",
        "[",
        "Europe/",
        "h",
        "−",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let mut readable = 0;
    for _ in 0..100_000 {
        let text: String = (0..random.usize(1..12))
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        readable += usize::from(order("", &[&text]).is_ok());
    }
    assert!(readable > 1000);
}
