//! The distribution of the next word.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::LN_2;
use std::fmt;
use std::sync::Arc;

use prefixprob_grammar::Terminal;
use prefixprob_solver::Wide;

use crate::compile::Compiled;
use crate::ranking::Ranking;

/// Room for rounding between a word's probability and its bound.
const SLACK: f64 = 1.0 + 1e-9;

/// P(word | prefix) for every word, and for the end of the sentence.
///
/// ```
/// use prefixprob_chart::Model;
///
/// let model = Model::compile(&"s -> a s : 1/2 | b : 1/4 | : 1/4".parse()?)?;
/// let next = model.start().next_distribution();
/// let b = model.grammar().terminal("b").unwrap();
/// assert!((next.prob(b).to_f64() - 0.25).abs() < 1e-12);
/// assert!((next.end().to_f64() - 0.25).abs() < 1e-12);
/// assert!((next.entropy() - 1.5).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct NextWords {
    compiled: Arc<Compiled>,
    /// By symbol. A word's probability is summed from these when it is asked for.
    forward: Vec<Wide>,
    end: Wide,
}

impl NextWords {
    pub(crate) fn new(compiled: Arc<Compiled>, forward: Vec<Wide>, end: Wide) -> NextWords {
        NextWords {
            compiled,
            forward,
            end,
        }
    }

    /// The probability that this word comes next.
    pub fn prob(&self, word: Terminal) -> Wide {
        self.weigh(self.compiled.lexicon.of(word))
    }

    fn weigh(&self, rules: &[(u32, Wide)]) -> Wide {
        rules
            .iter()
            .map(|&(symbol, weight)| self.forward[symbol as usize] * weight)
            .sum()
    }

    /// The probability that the sentence ends here.
    pub fn end(&self) -> Wide {
        self.end
    }

    /// The entropy in bits, over the words and the end.
    pub fn entropy(&self) -> f64 {
        let probs = self
            .compiled
            .grammar
            .terminals()
            .map(|word| self.prob(word))
            .chain([self.end]);
        let nats = probs
            .filter(|prob| !prob.is_zero())
            .fold(0.0, |sum, prob| sum - prob.to_f64() * prob.ln());
        nats / LN_2
    }

    /// The `count` likeliest, likeliest first, where `None` is the end of the sentence. None has
    /// probability zero. Equally likely words come in the grammar's order, and the end after them.
    pub fn top(&self, count: usize) -> Vec<(Option<Terminal>, Wide)> {
        let ranking = self
            .compiled
            .ranking
            .get_or_init(|| Ranking::new(&self.compiled.lexicon));
        let bounds = ranking
            .peaks
            .iter()
            .map(|peaks| self.weigh(peaks) * Wide::new(SLACK));
        let mut categories: BinaryHeap<(Wide, usize)> = bounds.zip(0..).collect();
        let mut best = Best {
            count,
            heap: BinaryHeap::new(),
        };
        best.offer(usize::MAX, self.end);
        while let Some((bound, category)) =
            categories.pop().filter(|&(bound, _)| best.may_take(bound))
        {
            for &(word, share) in &ranking.words[category] {
                if !best.may_take(bound * share) {
                    break;
                }
                best.offer(word.index(), self.prob(word));
            }
        }
        let word = |index| (index != usize::MAX).then(|| Terminal::from_index(index));
        best.heap
            .into_sorted_vec()
            .into_iter()
            .map(|(Reverse(prob), index)| (word(index), prob))
            .collect()
    }
}

/// The best candidates so far, the worst of them on top.
struct Best {
    count: usize,
    heap: BinaryHeap<(Reverse<Wide>, usize)>,
}

impl Best {
    fn may_take(&self, prob: Wide) -> bool {
        !prob.is_zero()
            && (self.heap.len() < self.count
                || self.heap.peek().is_some_and(|worst| prob >= worst.0.0))
    }

    fn offer(&mut self, index: usize, prob: Wide) {
        if self.may_take(prob) {
            self.heap.push((Reverse(prob), index));
            if self.heap.len() > self.count {
                self.heap.pop();
            }
        }
    }
}

impl fmt::Debug for NextWords {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("NextWords")
            .field("top", &self.top(3))
            .finish_non_exhaustive()
    }
}
