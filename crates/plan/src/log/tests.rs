use std::io::Write;

use super::*;

fn piped(name: &str, text: &str, options: &LogOptions) -> Result<Log, Diagnostic> {
    let input = std::io::Cursor::new(text.to_owned());
    Log::new(Lines::from_reader(name, input, &Limits::default()), options)
}

/// The cases as `id=label:action|action`, or the error.
fn read_with(name: &str, text: &str, change: impl Fn(&mut LogOptions)) -> String {
    let mut options = LogOptions::default();
    change(&mut options);
    let cases = piped(name, text, &options).and_then(|mut log| {
        std::iter::from_fn(|| log.next_case().transpose()).collect::<Result<Vec<_>, _>>()
    });
    let show = |case: Case| {
        let id = case.id.unwrap_or(format!("#{}", case.line));
        let label = case
            .label
            .map_or(String::new(), |label| format!("={label}"));
        format!("{id}{label}:{}", case.actions.join("|"))
    };
    match cases {
        Ok(cases) => cases.into_iter().map(show).collect::<Vec<_>>().join(" "),
        Err(error) => format!("line {:?}: {error}", error.line()),
    }
}

fn read(name: &str, text: &str) -> String {
    read_with(name, text, |_| {})
}

#[track_caller]
fn assert_says(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn the_shape_is_told_from_the_content() {
    for (name, text, expected) in [
        ("-", "", ""),
        ("-", "\na b\n\nc\td\n", "#2:a|b #4:c|d"),
        ("-", "NN , DT ;\nactions\n", "#1:NN|,|DT|; #2:actions"),
        ("log.txt", "a,b c\n", "#1:a,b|c"),
        ("-", "<unk> a\n", "#1:<unk>|a"),
        ("-", "id\tactions\nNA\ta b\n007\t\n", "NA:a|b 007:"),
        ("log.csv", "actions\na b\n", "#2:a|b"),
        (
            "log.txt",
            "Case ID,ACTIVITY\n1,a b\n01,c\n1,\"d, e\"\n",
            "1:a b|d, e 01:c",
        ),
        (
            "-",
            "Chores\n\ncase;action;time\n1;b;2,5\n1; a ;2,25\n",
            "1:a|b",
        ),
        ("-", "id,case,action\n1,x,a\n2,x,b\n", "x:a|b"),
        (
            "-",
            "case,action,date,time\n1,b,2024-01-02,8:00\n1,a,2024-01-01,9:00\n",
            "1:a|b",
        ),
    ] {
        assert_eq!(read(name, text), expected);
    }
}

#[test]
fn flags_name_other_columns() {
    let text = "who,what,when,why,lifecycle:transition\n1,b,2,p,complete\n1,a,1,,\n1,c,3,p,start\n";
    let name = |options: &mut LogOptions| {
        options.case_column = Some("who".into());
        options.action_column = Some("What".into());
    };
    assert_eq!(read_with("-", text, name), "1:b|a|c");
    let all = |options: &mut LogOptions| {
        name(options);
        options.time_column = Some("when".into());
        (options.plan_column, options.labelled) = (Some("why".into()), true);
        options.lifecycle = Some("COMPLETE".into());
    };
    assert_eq!(read_with("-", text, all), "1=p:a|b");
    let unsorted = read_with("-", "case,action,time\n1,b,?\n1,a,\n", |o| o.no_sort = true);
    assert_eq!(unsorted, "1:b|a");
}

#[test]
fn bad_tables_say_where_and_what_helps() {
    let labelled = |options: &mut LogOptions| options.labelled = true;
    assert_says(
        &read("-", "who,what\n1,a\n"),
        &["`who`, `what`", "--case-column", "--action-column"],
    );
    assert_says(
        &read("-", "case\tstep\n1\ta\n"),
        &["`case`, `step`", "--action-column"],
    );
    assert_says(
        &read("a.csv", "Title\nwho,action\n"),
        &["`who`, `action`", "--case-column"],
    );
    assert_says(
        &read("-", "case,action\n1,a\n2\n"),
        &["Some(3)", "no action"],
    );
    assert_says(&read("-", "case,action\n1,a,b\n"), &["Some(2)"]);
    assert_says(
        &read("-", "case,action,time\n1,a,1\n1,b,x\n"),
        &["Some(3)", "`x`"],
    );
    assert_says(
        &read_with("-", "id,actions\n1,a\n", labelled),
        &["`id`", "--plan-column"],
    );
    assert_says(&read_with("-", "a b\n", labelled), &["--plan-column"]);
    assert_says(
        &read_with("-", "case,action,plan\n1,a,p\n1,b,q\n", labelled),
        &["Some(3)", "`p`"],
    );
    assert_says(
        &read_with("-", "case,action,plan\n1,a,\n", labelled),
        &["Some(2)", "no plan"],
    );
    let when = |options: &mut LogOptions| options.time_column = Some("when".into());
    assert_says(
        &read_with("-", "case,action\n1,a\n", when),
        &["`when`", "--time-column"],
    );
}

const XES: &str = r#"<?xml version="1.0"?>
<log xmlns="http://www.xes-standard.org/">
  <global scope="event"><string key="concept:name" value="__INVALID__"/></global>
  <string key="concept:name" value="the log"/>
  <trace>
    <event>
      <list key="parts"><string key="concept:name" value="nested"/></list>
      <string key="concept:name" value="R&amp;D"/>
      <date key="time:timestamp" value="2024-03-01T10:00:00Z"/>
    </event>
    <event><date key="time:timestamp" value="2024-03-01T11:30:00+02:00"/>
      <string key="concept:name" value="plan it"/></event>
    <string key="concept:name" value="007"/><string key="plan" value="p"/>
  </trace>
  <trace/>
</log>"#;

#[test]
fn xes() {
    assert_eq!(read("-", XES), "007:plan it|R&D 2:");
    assert_says(
        &read_with("-", XES, |o| o.labelled = true),
        &["Some(15)", "--plan-column"],
    );
    let other = |options: &mut LogOptions| options.action_column = Some("org:role".into());
    assert_says(
        &read_with("-", XES, other),
        &["Some(11)", "`concept:name`", "--action-column"],
    );
    assert_says(&read("-", &XES.replace("</log>", "")), &["cut short"]);
    assert_says(
        &read("-", &XES.replace("&amp;", "&x;")),
        &["Some(8)", "broken"],
    );
    assert_says(
        &read("-", &XES.replacen("</event>", "", 1)),
        &["line 6 is not closed"],
    );
    assert_says(&read("a.xes", "<html></html>"), &["not XES"]);
}

#[test]
fn no_cut_or_damaged_xes_panics() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..2000 {
        let from = random.usize(..XES.len());
        let to = (from + random.usize(..200)).min(XES.len());
        let outcome = read("a.xes", &format!("{}{}", &XES[..from], &XES[to..]));
        assert!(!outcome.contains("__INVALID__"));
    }
}

fn histories(mut log: Log) -> (Vec<String>, usize) {
    let (events, mut seen) = (log.events().unwrap(), Vec::new());
    while let Some(event) = events.next_event().unwrap() {
        seen.push(format!(
            "{}:{}",
            event.id(),
            event.actions().collect::<String>()
        ));
    }
    (seen, log.warnings().len())
}

#[test]
fn a_file_is_sorted_first_and_a_pipe_as_it_comes() {
    let (text, options) = (
        "case,action,time\nx,b,2\ny,c,9\nx,a,1\n",
        LogOptions::default(),
    );
    let (seen, warnings) = histories(piped("-", text, &options).unwrap());
    assert_eq!((seen.join(" ").as_str(), warnings), ("x:b y:c x:ab", 1));

    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    let (seen, warnings) = histories(Log::open(file.path(), &options, &Limits::default()).unwrap());
    assert_eq!((seen.join(" ").as_str(), warnings), ("x:a y:c x:ab", 0));
}
