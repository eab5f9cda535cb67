//! `(I − M)⁻¹` as triangular factors: the two stages of elimination put together.

use super::frontal::Fronts;
use super::matrix::Matrix;
use super::ordering::Ordering;
use super::sparse::{self, Stage};
use super::{Breakdown, Step};
use crate::{Options, Wide};

/// An elimination whose cheap part is done, and whose cost is known.
pub(crate) struct Plan {
    stage: Stage,
    core: Option<(Matrix, Ordering)>,
}

enum Core {
    Empty,
    Narrow(Fronts<f64>),
    Wide(Fronts<Wide>),
}

pub(crate) struct Factors {
    stage: Stage,
    core: Core,
}

impl Plan {
    pub fn new(matrix: &Matrix) -> Result<Plan, Breakdown> {
        let (stage, core) = sparse::eliminate(matrix)?;
        let order = (core.len() > 0).then(|| Ordering::of(&core));
        let core = order.map(|order| (core, order));
        Ok(Plan { stage, core })
    }

    /// The multiplications that are still to do.
    pub fn work(&self) -> f64 {
        self.core.as_ref().map_or(0.0, |(_, order)| order.work)
    }

    /// The memory that the rest takes, at so many bytes a number.
    pub fn bytes(&self, number_size: usize) -> u64 {
        self.core
            .as_ref()
            .map_or(0, |(_, order)| order.bytes(number_size))
    }

    pub fn factor(self, options: &Options) -> Result<Factors, Breakdown> {
        let fits = |number_size| match self.bytes(number_size) {
            needed if needed > options.max_memory => Err(Breakdown::Memory { needed }),
            _ => Ok(()),
        };
        fits(size_of::<f64>())?;
        let core = match &self.core {
            None => Core::Empty,
            Some((matrix, order)) => match Fronts::new(matrix, order) {
                Err(Breakdown::Range) => {
                    fits(size_of::<Wide>())?;
                    Core::Wide(Fronts::new(matrix, order)?)
                }
                narrow => Core::Narrow(narrow?),
            },
        };
        let stage = self.stage;
        Ok(Factors { stage, core })
    }
}

impl Factors {
    /// Gives the steps that turn `b` into `(I − M)⁻¹ b`, in order.
    #[inline]
    pub fn for_each_step(&self, mut give: impl FnMut(Step)) {
        self.stage.forward.iter().copied().for_each(&mut give);
        let in_core = |step: Step| give(step.renumbered(&self.stage.core));
        match &self.core {
            Core::Empty => {}
            Core::Narrow(fronts) => fronts.for_each_step(in_core),
            Core::Wide(fronts) => fronts.for_each_step(in_core),
        }
        self.stage.backward.iter().rev().copied().for_each(give);
    }

    pub fn solve(&self, x: &mut [Wide]) {
        self.for_each_step(|step| step.run(x));
    }
}
