//! The switches that a program declares and sets, found without running it.
//!
//! Not running it lets weights that are no distribution reach the grammar's own checks, and lets a
//! program be read whatever else it does on loading. The cost is linear in its text.

use std::path::Path;
use std::rc::Rc;

use prefixprob_grammar::Wide;
use prefixprob_prover::{Reader, Term};
use prefixprob_text::{Diagnostic, Limits, Source, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::{Distribution, Role, Value, name_of, operands};
use crate::write::two_to;

/// More than this many included files is a cycle, or as good as one.
const MOST_INCLUDES: usize = 64;
const LARGEST_EXPONENT: f64 = 1e12;

/// Where a clause begins.
#[derive(Clone)]
pub(super) struct Place<'a> {
    main: &'a Source,
    included: Option<Rc<Source>>,
    offset: usize,
    /// That of the clause in the main file, or of the directive there that included it.
    offset_in_main: usize,
}

impl Place<'_> {
    fn at(&self, offset: usize) -> Self {
        let offset_in_main = if self.included.is_some() {
            self.offset_in_main
        } else {
            offset
        };
        Place {
            offset,
            offset_in_main,
            ..self.clone()
        }
    }

    pub fn offset_in_main(&self) -> usize {
        self.offset_in_main
    }

    fn source(&self) -> &Source {
        self.included.as_deref().unwrap_or(self.main)
    }

    pub fn diagnostic(&self, message: impl Into<String>) -> Diagnostic {
        self.source().diagnostic_at(self.offset, message)
    }
}

pub(super) struct Switch<'a> {
    /// As it is written.
    name: String,
    /// Its name as a grammar's symbol: an atom has no quotes.
    pub symbol: String,
    pub role: Role,
    pub values: Vec<Value>,
    pub place: Place<'a>,
}

struct Setting<'a> {
    distribution: Distribution,
    /// The predicate in whose body it stands, unless it is in a directive.
    owner: Option<String>,
    place: Place<'a>,
}

#[derive(Default)]
pub(super) struct Declarations<'a> {
    pub switches: Vec<Switch<'a>>,
    pub start: Option<String>,
    declared: FxHashSet<String>,
    /// The functors of switches that are declared with variables, and are no part of a grammar.
    families: FxHashSet<String>,
    settings: FxHashMap<String, Vec<Setting<'a>>>,
    /// Settings of switches whose names are computed.
    computed: Vec<Setting<'a>>,
    exponents: FxHashMap<String, FxHashMap<Value, i64>>,
    /// What each predicate calls, and what the directives do.
    calls: FxHashMap<Option<String>, Vec<String>>,
    /// The predicates that loading runs.
    run: FxHashSet<String>,
    includes: usize,
}

impl<'a> Declarations<'a> {
    pub fn of(source: &'a Source, limits: &Limits) -> Result<Declarations<'a>, Diagnostic> {
        let mut declarations = Declarations::default();
        declarations.read(
            Place {
                main: source,
                included: None,
                offset: 0,
                offset_in_main: 0,
            },
            limits,
        )?;
        let mut waiting = declarations.calls.remove(&None).unwrap_or_default();
        while let Some(name) = waiting.pop() {
            waiting.extend(
                declarations
                    .calls
                    .remove(&Some(name.clone()))
                    .unwrap_or_default(),
            );
            declarations.run.insert(name);
        }
        declarations.check_settings()?;
        Ok(declarations)
    }

    /// A setting that cannot be traced to its switch would leave that switch uniform.
    fn check_settings(&self) -> Result<(), Diagnostic> {
        if let Some(setting) = self.computed.iter().find(|setting| self.is_run(setting)) {
            return Err(setting
                .place
                .diagnostic("only running the program would tell which switch is set here")
                .with_help(HELP));
        }
        let is_unknown =
            |name: &str| !self.declared.contains(name) && !self.families.contains(family(name));
        let settings = self.settings.iter().filter(|(name, _)| is_unknown(name));
        let settings = settings
            .flat_map(|(name, settings)| settings.iter().map(move |setting| (name, setting)));
        match settings
            .filter(|(_, setting)| self.is_run(setting))
            .min_by_key(|&(name, setting)| (setting.place.offset_in_main, name))
        {
            Some((name, setting)) => Err(setting.place.diagnostic(format!(
                "the switch {} is set, but not declared",
                excerpt(name)
            ))),
            None => Ok(()),
        }
    }

    fn read(&mut self, file: Place<'a>, limits: &Limits) -> Result<(), Diagnostic> {
        let mut reader = Reader::new(file.source());
        while let Some(clause) = reader.next_clause()? {
            let (term, place) = (clause.term(), file.at(clause.offset()));
            match (term.functor(), &term.arguments()[..]) {
                (Some((":-" | "?-", 1)), &[goal])
                    if matches!(goal.functor(), Some(("include" | "consult" | "cl", 1))) =>
                {
                    self.include(&name_of(goal.arguments()[0]), &place, limits)?;
                }
                (Some((":-" | "?-", 1)), &[body]) => self.read_body(None, body, &place),
                (Some((":-", 2)), &[head, _])
                    if matches!(head.functor(), Some(("values" | "values_x", 2 | 3))) =>
                {
                    return Err(place
                        .diagnostic("only running the program would tell these values")
                        .with_help(HELP));
                }
                (Some((":-", 2)), &[head, body]) => {
                    self.read_body(Some(predicate(head)), body, &place)
                }
                (Some(("values" | "values_x", 2 | 3)), arguments) => {
                    self.declare(arguments, place)?
                }
                (Some(("start" | "start_symbol", 1)), &[start]) if start.is_ground() => {
                    self.start.get_or_insert_with(|| name_of(start));
                }
                (Some(("scaled", 3)), &[switch, value, exponent]) => {
                    self.scale(switch, value, exponent)
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn include(
        &mut self,
        name: &str,
        place: &Place<'a>,
        limits: &Limits,
    ) -> Result<(), Diagnostic> {
        self.includes += 1;
        if self.includes > MOST_INCLUDES {
            return Err(place.diagnostic(format!(
                "more than {MOST_INCLUDES} files are included: does one include itself?"
            )));
        }
        let folder = Path::new(place.source().name()).with_file_name("");
        let mut paths = ["", ".psm", ".pl"]
            .into_iter()
            .map(|ending| folder.join(format!("{name}{ending}")));
        let path = paths
            .find(|path| path.is_file())
            .unwrap_or_else(|| folder.join(name));
        let source = Source::read(Path::new(".").join(path), limits)
            .map_err(|error| place.diagnostic(error.to_string()))?;
        self.read(
            Place {
                included: Some(Rc::new(source)),
                ..place.clone()
            },
            limits,
        )
    }

    fn declare(&mut self, arguments: &[Term], place: Place<'a>) -> Result<(), Diagnostic> {
        let (switch, name) = (arguments[0], arguments[0].to_string());
        let values = arguments[1].list().ok_or_else(|| {
            place.diagnostic(format!("the values of {} are not a list", excerpt(&name)))
        })?;
        let values: Vec<Value> = values.into_iter().map(Value::of).collect();
        if !(switch.is_ground() && arguments[1].is_ground()) {
            if values.iter().all(|value| matches!(value, Value::Other(_))) {
                self.families.insert(family(&name).to_owned());
                return Ok(());
            }
            return Err(place.diagnostic(format!(
                "the rules of {} have variables, and a grammar's cannot",
                excerpt(&name)
            )));
        }
        // As in PRISM, the first declaration holds.
        if !self.declared.insert(name.clone()) {
            return Ok(());
        }
        if let Some(distribution) = arguments
            .get(2)
            .and_then(|&term| Distribution::in_declaration(term))
        {
            let setting = Setting {
                distribution,
                owner: None,
                place: place.clone(),
            };
            self.settings
                .entry(name.clone())
                .or_default()
                .insert(0, setting);
        }
        self.switches.push(Switch {
            name,
            symbol: name_of(switch),
            role: Role::of(switch),
            values,
            place,
        });
        Ok(())
    }

    fn scale(&mut self, switch: Term, value: Term, exponent: Term) {
        if let Some(exponent) = exponent
            .number()
            .filter(|exponent| exponent.abs() < LARGEST_EXPONENT)
        {
            self.exponents
                .entry(switch.to_string())
                .or_default()
                .insert(Value::of(value), exponent as i64);
        }
    }

    fn read_body(&mut self, owner: Option<String>, body: Term, place: &Place<'a>) {
        let mut waiting = vec![body];
        while let Some(goal) = waiting.pop() {
            let setting = |term| Setting {
                distribution: Distribution::of(term),
                owner: owner.clone(),
                place: place.clone(),
            };
            match (goal.functor(), &goal.arguments()[..]) {
                (Some((operator @ ("," | ";" | "->"), 2)), _) => {
                    waiting.extend(operands(goal, operator).into_iter().rev())
                }
                (Some(("initialization" | "forall" | "once" | "\\+", _)), goals) => {
                    waiting.extend(goals.iter().rev())
                }
                (Some(("set_sw" | "fix_sw", 2)), &[switch, distribution]) if switch.is_ground() => {
                    self.settings
                        .entry(switch.to_string())
                        .or_default()
                        .push(setting(distribution));
                }
                (Some(("set_sw" | "fix_sw" | "set_sw_all", 2)), &[_, distribution]) => {
                    self.computed.extend(
                        Some(setting(distribution))
                            .filter(|setting| setting.distribution != Distribution::Uniform),
                    );
                }
                _ => self
                    .calls
                    .entry(owner.clone())
                    .or_default()
                    .push(predicate(goal)),
            }
        }
    }

    fn is_run(&self, setting: &Setting) -> bool {
        setting
            .owner
            .as_ref()
            .is_none_or(|owner| self.run.contains(owner))
    }

    /// The weights of a switch's values, and where they are set.
    ///
    /// The last setting that loading runs holds. Programs often leave theirs to a predicate that the
    /// user is to call, so the first of those comes next.
    pub fn weights(
        &self,
        switch: &Switch<'a>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(Vec<Wide>, Place<'a>), Diagnostic> {
        let settings = self
            .settings
            .get(&switch.name)
            .map_or(&[][..], Vec::as_slice);
        let count = switch.values.len();
        let uniform = || vec![Wide::ONE / Wide::new(count.max(1) as f64); count];
        let Some(setting) = settings
            .iter()
            .rfind(|setting| self.is_run(setting))
            .or(settings.first())
        else {
            return Ok((uniform(), switch.place.clone()));
        };
        let (name, place) = (excerpt(&switch.name), setting.place.clone());
        if let Some(owner) = setting
            .owner
            .as_ref()
            .filter(|_| !self.is_run(setting) && warnings.is_empty())
        {
            warnings.push(place.diagnostic(format!(
                "the probabilities in {owner} are used, though no directive calls it"
            )));
        }
        match &setting.distribution {
            Distribution::Uniform => Ok((uniform(), place)),
            Distribution::Given(numbers) if numbers.len() == count => {
                let exponents = self.exponents.get(&switch.name);
                let power = |value| {
                    two_to(
                        exponents
                            .and_then(|exponents| exponents.get(value).copied())
                            .unwrap_or(0),
                    )
                };
                let weights = numbers
                    .iter()
                    .zip(&switch.values)
                    .map(|(&number, value)| Wide::new(number) * power(value));
                Ok((weights.collect(), place))
            }
            Distribution::Given(numbers) => Err(place.diagnostic(format!(
                "{name} has {count} values, but {} probabilities",
                numbers.len()
            ))),
            Distribution::Unreadable(text) => Err(place
                .diagnostic(format!(
                    "{} is not a list of probabilities for {name}",
                    excerpt(text)
                ))
                .with_help(HELP)),
        }
    }
}

const HELP: &str = "write switches out, as in `values(s, [[s,s], [a]]).` and `:- set_sw(s, [0.4, 0.6]).`, or run the program with probquery";

fn family(switch: &str) -> &str {
    switch
        .split_once('(')
        .map_or(switch, |(functor, _)| functor)
}

fn predicate(goal: Term) -> String {
    goal.functor()
        .map_or_else(String::new, |(name, arity)| format!("{name}/{arity}"))
}
