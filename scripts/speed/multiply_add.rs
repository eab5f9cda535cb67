//! The machine's rate for the chart's unit of work, `y += c·x` on eight `f64`s. Prints nanoseconds
//! for one: with `y` in registers, and with `y` at a random place of the first-level cache.

use std::hint::black_box;
use std::time::Instant;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes([f64; 8]);

const STEPS: usize = 1 << 16;

/// The least time of many runs, for each of their `count` operations.
fn nanoseconds(count: usize, mut work: impl FnMut()) -> f64 {
    let timed = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64() * 1e9 / count as f64
    };
    (0..500).map(timed).fold(f64::INFINITY, f64::min)
}

fn main() {
    let in_registers = nanoseconds(6 * STEPS, || {
        let (mut sums, factor) = (black_box([1.0; 48]), black_box(0.5));
        for _ in 0..STEPS {
            sums.iter_mut()
                .for_each(|sum| *sum = *sum * factor + factor);
        }
        black_box(sums);
    });
    let places: Vec<u8> = (0..STEPS).map(|step| (step * 167) as u8).collect();
    let mut sums = [Lanes([0.0; 8]); 256];
    let in_cache = nanoseconds(STEPS, || {
        let vector = black_box([0.25; 8]);
        for &place in black_box(&places) {
            let sum = &mut sums[usize::from(place)].0;
            *sum = std::array::from_fn(|lane| sum[lane] + f64::from(place) * vector[lane]);
        }
        black_box(&sums);
    });
    println!("{in_registers:.2} {in_cache:.2}");
}
