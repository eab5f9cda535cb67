//! The choice of vector instructions, made at run time.

/// A set of vector instructions. All give the same results, bit for bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Instructions {
    /// Whatever the compiler's target has on every machine: SSE2 on x86-64, NEON on AArch64.
    Portable,
    Avx2,
    Avx512,
}

/// Work whose `run`, and all that it calls in its loops, is `#[inline(always)]`, so that it is
/// compiled anew for each set of instructions.
pub(crate) trait Vectorised {
    type Output;

    fn run(self) -> Self::Output;
}

impl Instructions {
    /// The widest set that this machine has, or a narrower one that `PREFIXPROB_VECTORS` names.
    pub(crate) fn chosen() -> Instructions {
        let limit = match std::env::var("PREFIXPROB_VECTORS").as_deref() {
            Ok("portable") => Instructions::Portable,
            Ok("avx2") => Instructions::Avx2,
            _ => Instructions::Avx512,
        };
        limit.min(Instructions::widest())
    }

    fn widest() -> Instructions {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("bmi1") {
                let all =
                    has!("avx512f") && has!("avx512dq") && has!("avx512bw") && has!("avx512vl");
                return if all {
                    Instructions::Avx512
                } else {
                    Instructions::Avx2
                };
            }
        }
        Instructions::Portable
    }

    /// Runs `work` on these instructions, or on the widest that this machine has.
    #[allow(unsafe_code)]
    pub(crate) fn run<W: Vectorised>(self, work: W) -> W::Output {
        match self.min(Instructions::widest()) {
            // SAFETY: `widest` has just found every feature that `on_avx512` enables.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { on_avx512(work) },
            // SAFETY: `widest` has just found every feature that `on_avx2` enables.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { on_avx2(work) },
            _ => work.run(),
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,avx512f,avx512dq,avx512bw,avx512vl")]
fn on_avx512<W: Vectorised>(work: W) -> W::Output {
    work.run()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1")]
fn on_avx2<W: Vectorised>(work: W) -> W::Output {
    work.run()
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
