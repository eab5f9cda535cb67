//! Anderson's acceleration of an iteration `x ← g(x)`.
//!
//! It steps to the mixture of the last few `g(x)` whose residuals `g(x) − x` cancel best. On a
//! linear iteration that is GMRES, so it converges even where the feedback overshoots. A step costs
//! the length of `x` times the number of steps remembered.

/// The least share of a step that the remembered ones must leave unexplained.
const NOVELTY: f64 = 1e-3;

/// A residual and an image, or the difference of two.
#[derive(Clone)]
struct Change {
    residual: Vec<f64>,
    image: Vec<f64>,
}

impl Change {
    fn length(&self) -> f64 {
        dot(&self.residual, &self.residual).sqrt()
    }

    fn add_multiple(&mut self, factor: f64, other: &Change) {
        add_multiple(&mut self.residual, factor, &other.residual);
        add_multiple(&mut self.image, factor, &other.image);
    }
}

#[derive(Default)]
pub(super) struct Anderson {
    last: Option<Change>,
    /// Their residuals are orthonormal.
    directions: Vec<Change>,
}

impl Anderson {
    pub fn len(&self) -> usize {
        self.directions.len()
    }

    /// What to add to the image `g(x)` for the next `x`.
    pub fn correction(&mut self, residual: Vec<f64>, image: Vec<f64>) -> Vec<f64> {
        let now = Change { residual, image };
        if let Some(mut change) = self.last.take() {
            change.add_multiple(-1.0, &now);
            self.remember(change);
        }
        let mut correction = vec![0.0; now.image.len()];
        for known in &self.directions {
            add_multiple(
                &mut correction,
                -dot(&known.residual, &now.residual),
                &known.image,
            );
        }
        self.last = Some(now);
        correction
    }

    fn remember(&mut self, change: Change) {
        let whole = change.length();
        let mut new = change.clone();
        for known in &self.directions {
            new.add_multiple(-dot(&known.residual, &new.residual), known);
        }
        // The iteration is not linear, so where old steps nearly explain a new one, what they say
        // of the remainder is out of date.
        if new.length() < NOVELTY * whole {
            self.directions.clear();
            new = change;
        }
        let length = new.length();
        if length > 0.0 {
            new.residual
                .iter_mut()
                .chain(&mut new.image)
                .for_each(|entry| *entry /= length);
            self.directions.push(new);
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    super::number::Number::dot(a, b)
}

fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}
