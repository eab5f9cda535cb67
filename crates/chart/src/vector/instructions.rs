//! The choice of vector instructions, made at run time.

use crate::vector::{Portable, Simd};

/// The widest set of vector instructions that may be used, if the machine has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Instructions {
    Portable,
    Avx2,
    Avx512,
}

/// Work whose `run`, and all that it calls in its loops, is `#[inline(always)]`, so that it is
/// compiled anew for each set of instructions.
pub(crate) trait Vectorised<N> {
    type Output;

    fn run(self, simd: impl Simd<N>) -> Self::Output;
}

impl Instructions {
    /// No limit, unless `PREFIXPROB_VECTORS` names one.
    pub(crate) fn allowed() -> Instructions {
        match std::env::var("PREFIXPROB_VECTORS").as_deref() {
            Ok("portable") => Instructions::Portable,
            Ok("avx2") => Instructions::Avx2,
            _ => Instructions::Avx512,
        }
    }

    pub(crate) fn run<W: Vectorised<f64>>(self, work: W) -> W::Output {
        #[cfg(target_arch = "x86_64")]
        {
            use crate::vector::x86::{Avx2, Avx512};
            if let Some(simd) = Avx512::new().filter(|_| self >= Instructions::Avx512) {
                return simd.apart(
                    #[inline(always)]
                    || work.run(simd),
                );
            }
            if let Some(simd) = Avx2::new().filter(|_| self >= Instructions::Avx2) {
                return simd.apart(
                    #[inline(always)]
                    || work.run(simd),
                );
            }
        }
        work.run(Portable)
    }
}

#[cfg(test)]
mod tests {
    use super::Instructions;
    use crate::{Model, Options};

    #[test]
    fn every_set_of_instructions_gives_the_portable_bits() {
        let grammar = "s -> s s : 0.2 | s a t b : 0.1 | s a t s : 0.1 | t : 0.2 | a : 0.4
                       t -> t s : 0.3 | s : 0.1 | b : 0.5 | : 0.1";
        let grammar = grammar.parse().unwrap();
        let answers = |instructions| {
            let model = Model::compile_with(
                &grammar,
                &Options {
                    instructions,
                    ..Options::default()
                },
            )
            .unwrap();
            let (mut prefix, mut rng) = (model.start(), fastrand::Rng::with_seed(3));
            let answer = |_| {
                assert!(prefix.push(["a", "b"][rng.usize(..2)]).unwrap().is_finite());
                (
                    prefix.prefix_prob(),
                    prefix.sentence_prob(),
                    prefix.next_distribution().top(3),
                )
            };
            (0..40).map(answer).collect::<Vec<_>>()
        };
        assert_eq!(answers(Instructions::Avx2), answers(Instructions::Portable));
        assert_eq!(
            answers(Instructions::Avx512),
            answers(Instructions::Portable)
        );
    }
}
