//! The name that a mistyped one was probably meant to be.

/// Longer names are compared for letter case only, since edit distance is quadratic.
const LONGEST_COMPARED: usize = 100;

/// The candidate that differs least from `name`, if one differs by no more than a slip does.
///
/// Letter case counts least. Of equally near candidates, the first is taken. One pass over them.
///
/// ```
/// use prefixprob_text::nearest;
///
/// assert_eq!(nearest("Np", ["VP", "NP", "N"]), Some("NP"));
/// assert_eq!(nearest("Adverb", ["VP", "NP"]), None);
/// ```
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let length = lower.chars().count();
    let allowed = if length > LONGEST_COMPARED {
        0
    } else {
        ((length + 1) / 3).min(3)
    };
    let own = characters(name);
    let mut best = None;
    let mut bound = allowed + 1;
    for candidate in candidates {
        // An edit changes the length by one at most, and takes one character away at most.
        let missing = (own & !characters(candidate)).count_ones() as usize;
        if missing.max(candidate.chars().count().abs_diff(length)) >= bound || candidate == name {
            continue;
        }
        let other = candidate.to_lowercase();
        if other == lower {
            return Some(candidate);
        }
        if bound > 1 {
            let distance = strsim::osa_distance(&lower, &other);
            if distance < bound {
                (best, bound) = (Some(candidate), distance);
            }
        }
    }
    best
}

/// A bit for each ASCII character of `name`, in either case.
fn characters(name: &str) -> u128 {
    let ascii = name.bytes().filter(u8::is_ascii);
    ascii.fold(0, |bits, byte| bits | 1 << byte.to_ascii_lowercase())
}
