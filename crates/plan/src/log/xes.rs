//! XES, the XML format for event logs of IEEE 1849, read one trace at a time.
//!
//! Only the attributes directly inside a `<trace>` or an `<event>` count: not nested ones, nor the
//! placeholders in `<global>`. Entities that a document declares are not expanded.

use std::io::{self, BufRead, BufReader, Read};

use prefixprob_text::{Diagnostic, Lines, clean, excerpt};
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::columns::{ACTION, CASE, LIFECYCLE, PLAN, Role, TIME};
use super::time::Timeline;
use super::{Case, LogOptions};

const NAME: &str = "concept:name";

/// Counts the lines that the XML reader has taken.
struct Counted {
    input: BufReader<Lines>,
    line: usize,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Counted {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.input.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        let taken = &self.input.buffer()[..count];
        self.line += taken.iter().filter(|&&byte| byte == b'\n').count();
        self.input.consume(count);
    }
}

/// What comes next inside an element.
enum Child {
    Log,
    Trace,
    Event,
    Attribute(String, String),
    Other,
}

/// The attributes of a trace or an event.
#[derive(Default)]
struct Element {
    line: usize,
    attributes: Vec<(String, String)>,
}

impl Element {
    /// The value of the key that the user named, or else of the usual one.
    fn get(&self, given: &Option<String>, usual: &str) -> Option<&str> {
        // Tables made from XES put `case:` before the keys of a trace.
        let key = given.as_deref().unwrap_or(usual);
        let keys = [key, key.trim_start_matches("case:")];
        let is_wanted = |own: &str| keys.iter().any(|key| key.eq_ignore_ascii_case(own));
        let found = self.attributes.iter().find(|(own, _)| is_wanted(own));
        found
            .map(|(_, value)| value.as_str())
            .filter(|value| !value.is_empty())
    }

    fn lacks(&self, owner: &str, role: &Role, given: &Option<String>) -> Diagnostic {
        let keys = self.attributes.iter().map(|(key, _)| key.as_str());
        role.missing(owner, "attribute", given, keys)
            .at_line(self.line)
    }
}

pub(super) struct Xes {
    reader: quick_xml::Reader<Counted>,
    buffer: Vec<u8>,
    options: LogOptions,
    depth: usize,
    has_log: bool,
    traces: usize,
    warning: Option<Diagnostic>,
}

impl Xes {
    pub fn new(lines: Lines, options: &LogOptions) -> Xes {
        let input = BufReader::new(lines);
        let mut reader = quick_xml::Reader::from_reader(Counted { input, line: 1 });
        reader.config_mut().expand_empty_elements = true;
        Xes {
            reader,
            buffer: Vec::new(),
            options: options.clone(),
            depth: 0,
            has_log: false,
            traces: 0,
            warning: None,
        }
    }

    pub fn lines(&self) -> &Lines {
        self.reader.get_ref().input.get_ref()
    }

    pub fn warning(&self) -> Option<Diagnostic> {
        self.warning.clone()
    }

    fn line(&self) -> usize {
        self.reader.get_ref().line
    }

    fn broken(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at_line(self.line())
    }

    pub fn next_case(&mut self) -> Result<Option<Case>, Diagnostic> {
        self.next_trace()
            .map_err(|error| error.in_file(self.lines().name()))
    }

    fn next_trace(&mut self) -> Result<Option<Case>, Diagnostic> {
        loop {
            match (self.depth, self.child_of(self.depth.min(1))?) {
                (0, Some(Child::Log)) => self.has_log = true,
                (0, None) if self.has_log => return Ok(None),
                (0, _) => return Err(self.broken("this is not XES: expected a <log>")),
                (_, Some(Child::Trace)) => return self.trace().map(Some),
                (_, Some(Child::Event)) => return Err(self.broken("this event is in no trace")),
                _ => {}
            }
        }
    }

    /// The next child of the open element at `depth`, or `None` where that ends.
    fn child_of(&mut self, depth: usize) -> Result<Option<Child>, Diagnostic> {
        loop {
            self.buffer.clear();
            let child = match self.reader.read_event_into(&mut self.buffer) {
                Ok(Event::Start(start)) if self.depth == depth => child(&start),
                Ok(Event::Start(_)) => Ok(Child::Other),
                Ok(Event::End(_)) => {
                    self.depth -= 1;
                    if self.depth < depth {
                        return Ok(None);
                    }
                    continue;
                }
                Ok(Event::Eof) if self.depth == 0 => return Ok(None),
                Ok(Event::Eof) => return Err(self.broken("the XES file is cut short")),
                Ok(_) => continue,
                Err(error) => Err(error),
            };
            let child = child.map_err(|error| self.malformed(&error))?;
            self.depth += 1;
            if self.depth > self.lines().limits().max_nesting {
                let error = self.broken("the elements nest too deeply");
                return Err(error.with_help("--max-nesting moves the limit"));
            } else if self.depth == depth + 1 {
                return Ok(Some(child));
            }
        }
    }

    fn malformed(&self, error: &quick_xml::Error) -> Diagnostic {
        if let quick_xml::Error::Io(error) = error
            && let Some(diagnostic) = error.get_ref().and_then(|inner| inner.downcast_ref())
        {
            return Diagnostic::clone(diagnostic);
        }
        self.broken(format!("the XML is broken: {error}"))
    }

    /// Reads the element that has just begun. The events in it go to `events`.
    fn element(&mut self, mut events: Option<&mut Vec<Element>>) -> Result<Element, Diagnostic> {
        let (depth, line) = (self.depth, self.line());
        let mut attributes = Vec::new();
        while let Some(child) = self.child_of(depth)? {
            match (child, &mut events) {
                (Child::Attribute(key, value), _) => attributes.push((key, value)),
                (Child::Event, Some(events)) => events.push(self.element(None)?),
                (Child::Event | Child::Trace | Child::Log, _) => {
                    return Err(self.broken(format!("the element on line {line} is not closed")));
                }
                (Child::Other, _) => {}
            }
        }
        Ok(Element { line, attributes })
    }

    fn trace(&mut self) -> Result<Case, Diagnostic> {
        let mut events = Vec::new();
        let trace = self.element(Some(&mut events))?;
        self.traces += 1;
        let options = &self.options;
        events.retain(|event| options.keeps(event.get(&None, LIFECYCLE).unwrap_or_default()));
        let id = match (trace.get(&options.case_column, NAME), &options.case_column) {
            (Some(id), _) => id.to_owned(),
            (None, None) => self.traces.to_string(),
            (None, given) => return Err(trace.lacks("this trace", &CASE, given)),
        };
        let label = options.labelled.then(|| self.label(&trace, &events));
        let order = self.order(&events, &id)?;
        let given = &self.options.action_column;
        let action = |event: u32| {
            let event = &events[event as usize];
            let action = event.get(given, NAME).map(str::to_owned);
            action.ok_or_else(|| event.lacks("this event", &ACTION, given))
        };
        Ok(Case {
            id: Some(id),
            line: trace.line,
            actions: order.into_iter().map(action).collect::<Result<_, _>>()?,
            label: label.transpose()?,
        })
    }

    fn label(&self, trace: &Element, events: &[Element]) -> Result<String, Diagnostic> {
        let given = &self.options.plan_column;
        if let Some(label) = trace.get(given, PLAN.noun) {
            return Ok(label.to_owned());
        }
        let mut labels = (events.iter()).filter_map(|e| Some((e.get(given, PLAN.noun)?, e.line)));
        let (first, _) = labels
            .next()
            .ok_or_else(|| trace.lacks("this trace", &PLAN, given))?;
        match labels.find(|&(label, _)| label != first) {
            None => Ok(first.to_owned()),
            Some((_, line)) => {
                let message = format!("this trace already has the plan {}", excerpt(first));
                Err(Diagnostic::new(message).at_line(line))
            }
        }
    }

    /// The events in order of time, or as they stand if one of them has no time.
    fn order(&mut self, events: &[Element], id: &str) -> Result<Vec<u32>, Diagnostic> {
        let mut order: Vec<u32> = (0..events.len() as u32).collect();
        if self.options.no_sort {
            return Ok(order);
        }
        let given = &self.options.time_column;
        let mut timeline = Timeline::new(&self.options.time_format, false, self.lines().name());
        for event in events {
            match event.get(given, "time:timestamp") {
                Some(time) => timeline.push(time, event.line)?,
                None if given.is_none() => return Ok(order),
                None => return Err(event.lacks("this event", &TIME, given)),
            }
        }
        timeline.sort(&mut order, id)?;
        self.warning = self.warning.take().or_else(|| timeline.warning());
        Ok(order)
    }
}

fn child(start: &BytesStart) -> Result<Child, quick_xml::Error> {
    let text = |name: &str| -> Result<Option<String>, quick_xml::Error> {
        let Some(attribute) = start.try_get_attribute(name)? else {
            return Ok(None);
        };
        let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
        Ok(Some(clean(&value).trim().to_owned()))
    };
    Ok(match start.local_name().into_inner() {
        "log" => Child::Log,
        "trace" => Child::Trace,
        "event" => Child::Event,
        _ => match (text("key")?, text("value")?) {
            (Some(key), Some(value)) => Child::Attribute(key, value),
            _ => Child::Other,
        },
    })
}
