//! What a grammar's shape shows: which symbols are of use, and which are left-recursive.
//!
//! Rules that weigh zero count as absent. Each question takes time linear in the grammar.

use prefixprob_solver::Components;

use crate::{Grammar, Nonterminal, Rule, Symbol};

fn nonterminals_in(rhs: &[Symbol]) -> impl Iterator<Item = usize> + Clone {
    rhs.iter().filter_map(|symbol| match symbol {
        Symbol::Nonterminal(nonterminal) => Some(nonterminal.index()),
        Symbol::Terminal(_) => None,
    })
}

/// A graph on nonterminals, as a list of successors for each.
pub(crate) struct Successors {
    starts: Vec<usize>,
    targets: Vec<usize>,
}

impl Successors {
    fn new(count: usize, edges: impl Iterator<Item = (usize, usize)> + Clone) -> Successors {
        let mut starts = vec![0; count + 1];
        edges.clone().for_each(|(from, _)| starts[from] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut targets = vec![0; total];
        edges.for_each(|(from, to)| {
            starts[from] -= 1;
            targets[starts[from]] = to;
        });
        Successors { starts, targets }
    }

    /// From each left-hand side to the nonterminals of those of its rules that pass `test`.
    pub(crate) fn in_rules(
        grammar: &Grammar,
        test: impl Fn(&Rule<'_>) -> bool + Clone,
    ) -> Successors {
        let rules = grammar.rules().filter(test);
        let edges =
            rules.flat_map(|rule| nonterminals_in(rule.rhs).map(move |to| (rule.lhs.index(), to)));
        Successors::new(grammar.nonterminals().len(), edges)
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn of(&self, vertex: usize) -> &[usize] {
        &self.targets[self.starts[vertex]..self.starts[vertex + 1]]
    }

    /// Marks what `from` reaches by way of vertices that are not yet marked.
    fn mark(&self, from: usize, is_marked: &mut [bool]) {
        is_marked[from] = true;
        let mut stack = vec![from];
        while let Some(vertex) = stack.pop() {
            let next = self.of(vertex).iter();
            stack.extend(next.filter(|&&next| !std::mem::replace(&mut is_marked[next], true)));
        }
    }

    /// A topmost nonterminal that reaches `start` and that `start` does not reach.
    pub(crate) fn top_above(&self, start: Nonterminal) -> Option<Nonterminal> {
        let mut is_marked = vec![false; self.len()];
        self.mark(start.index(), &mut is_marked);
        if !is_marked.contains(&false) {
            return None;
        }
        let edges =
            (0..self.len()).flat_map(|from| self.of(from).iter().map(move |&to| (to, from)));
        let mut is_above = vec![false; self.len()];
        Successors::new(self.len(), edges).mark(start.index(), &mut is_above);
        // No search before the last one reached its root, so nothing is above that root.
        let mut top = None;
        for vertex in (0..self.len()).filter(|&vertex| is_above[vertex]) {
            if !is_marked[vertex] {
                self.mark(vertex, &mut is_marked);
                top = Some(Nonterminal::from_index(vertex));
            }
        }
        top
    }
}

impl Grammar {
    /// For each nonterminal, whether it has any rule.
    pub(crate) fn has_rules(&self) -> Vec<bool> {
        let mut has_rules = vec![false; self.nonterminals().len()];
        self.rules()
            .for_each(|rule| has_rules[rule.lhs.index()] = true);
        has_rules
    }

    /// For each nonterminal, whether it derives a string by rules that pass `test`.
    pub(crate) fn derives(&self, test: impl Fn(&Rule<'_>) -> bool + Clone) -> Vec<bool> {
        let rules = self
            .rules()
            .enumerate()
            .filter(move |(_, rule)| !rule.weight.is_zero() && test(rule));
        let uses = rules
            .clone()
            .flat_map(|(index, rule)| nonterminals_in(rule.rhs).map(move |used| (used, index)));
        let rules_using = Successors::new(self.nonterminals().len(), uses);
        let mut missing: Vec<usize> = self
            .rules()
            .map(|rule| nonterminals_in(rule.rhs).count())
            .collect();
        let mut ready: Vec<usize> = rules
            .map(|(index, _)| index)
            .filter(|&index| missing[index] == 0)
            .collect();
        let mut derives = vec![false; self.nonterminals().len()];
        while let Some(index) = ready.pop() {
            let lhs = self.rule(index).lhs.index();
            if !std::mem::replace(&mut derives[lhs], true) {
                for &user in rules_using.of(lhs) {
                    missing[user] -= 1;
                    ready.extend((missing[user] == 0).then_some(user));
                }
            }
        }
        derives
    }

    /// The nonterminals that are in no derivation of a sentence from the start symbol.
    ///
    /// ```
    /// let grammar: prefixprob_grammar::Grammar = "S -> 'a' | A\nA -> A 'b'\nB -> 'c'".parse()?;
    /// let names: Vec<&str> = grammar.useless().into_iter().map(|x| grammar.name(x)).collect();
    /// assert_eq!(names, ["A", "B"]);
    /// # Ok::<(), prefixprob_grammar::Diagnostic>(())
    /// ```
    pub fn useless(&self) -> Vec<Nonterminal> {
        let ends = self.derives(|_| true);
        let mut is_useful = vec![false; ends.len()];
        if ends[self.start().index()] {
            let is_usable = |rule: &Rule<'_>| {
                !rule.weight.is_zero() && nonterminals_in(rule.rhs).all(|used| ends[used])
            };
            Successors::in_rules(self, is_usable).mark(self.start().index(), &mut is_useful);
        }
        self.nonterminals()
            .filter(|symbol| !is_useful[symbol.index()])
            .collect()
    }

    /// The nonterminals that derive a string which begins with themselves, be it by way of
    /// other nonterminals or past ones that can be empty.
    ///
    /// ```
    /// let grammar: prefixprob_grammar::Grammar = "S -> E S 'a' | 'b'\nE -> 'c' |".parse()?;
    /// assert_eq!(grammar.left_recursive(), [grammar.start()]);
    /// # Ok::<(), prefixprob_grammar::Diagnostic>(())
    /// ```
    pub fn left_recursive(&self) -> Vec<Nonterminal> {
        let can_be_empty = self.derives(|rule| nonterminals_in(rule.rhs).count() == rule.rhs.len());
        let is_solid =
            |symbol: &Symbol| !matches!(symbol, Symbol::Nonterminal(x) if can_be_empty[x.index()]);
        let edges = self
            .rules()
            .filter(|rule| !rule.weight.is_zero())
            .flat_map(|rule| {
                let end = rule
                    .rhs
                    .iter()
                    .position(is_solid)
                    .map_or(rule.rhs.len(), |first| first + 1);
                nonterminals_in(&rule.rhs[..end]).map(move |corner| (rule.lhs.index(), corner))
            });
        let corners = Successors::new(can_be_empty.len(), edges);
        let mut is_recursive = vec![false; corners.len()];
        let successors = |vertex: u32| corners.of(vertex as usize).iter().map(|&next| next as u32);
        for component in Components::of(corners.len(), successors).iter() {
            for vertex in component.iter().map(|&vertex| vertex as usize) {
                is_recursive[vertex] = component.len() > 1 || corners.of(vertex).contains(&vertex);
            }
        }
        self.nonterminals()
            .filter(|symbol| is_recursive[symbol.index()])
            .collect()
    }
}
