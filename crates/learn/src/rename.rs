//! Names for labels that a grammar format cannot hold as nonterminals.
//!
//! White space becomes `_`. If that is not enough, the characters that are syntax in some format
//! are spelled out, so that the tag `''` becomes `QUOTE_QUOTE`. If the name is then taken, it gets
//! `_2`, `_3` and so on. A label that needs no change is never displaced by one that does.

use prefixprob_grammar::Format;
use rustc_hash::{FxHashMap, FxHashSet};

/// What `label` is called in `format`, unless another label has taken that name.
fn rename_label(label: &str, format: Format) -> String {
    let name = label.replace(char::is_whitespace, "_");
    if !name.is_empty() && format.holds_nonterminal(&name) {
        return name;
    }
    let mut spelled = String::new();
    for (at, character) in name.char_indices() {
        match spelling(character, at == 0) {
            Some(word) if at + character.len_utf8() == name.len() => spelled += &word,
            Some(word) => spelled += &(word + "_"),
            None => spelled.push(character),
        }
    }
    match !spelled.is_empty() && format.holds_nonterminal(&spelled) {
        true => spelled,
        false => "X".to_owned() + &spelled.replace(|c: char| !c.is_ascii_alphanumeric(), "_"),
    }
}

/// The word for a character that is syntax in some format, or could be where it stands.
fn spelling(character: char, is_first: bool) -> Option<String> {
    let word = match character {
        '\'' => "QUOTE",
        '"' => "DQUOTE",
        '#' => "HASH",
        '%' => "PERCENT",
        '|' => "BAR",
        '[' => "LSB",
        ']' => "RSB",
        '\\' => "BACKSLASH",
        '>' => "GT",
        _ if character.is_alphanumeric() || character.is_ascii_graphic() && !is_first => {
            return None;
        }
        _ => return Some(format!("U{:04X}", u32::from(character))),
    };
    Some(word.to_owned())
}

/// A different name for each of the `labels`, in their order, that `format` can hold as a
/// nonterminal. Where the format does not mark its `words`, the names differ from those too.
///
/// ```
/// use prefixprob_grammar::Format;
/// use prefixprob_learn::rename_labels;
///
/// let names = rename_labels(&["PRP$", "''", "a b", "a_b"], &["word"], Format::Nltk);
/// assert_eq!(names, ["PRP$", "QUOTE_QUOTE", "a_b_2", "a_b"]);
/// ```
pub fn rename_labels(
    labels: &[impl AsRef<str>],
    words: &[impl AsRef<str>],
    format: Format,
) -> Vec<String> {
    let mut taken = FxHashSet::default();
    if matches!(
        format,
        Format::Prism | Format::Genlm | Format::Johnson | Format::Eisner
    ) {
        taken.extend(words.iter().map(|word| word.as_ref().to_owned()));
    }
    let labels = || labels.iter().map(AsRef::as_ref);
    let mut names: Vec<String> = labels().map(|label| rename_label(label, format)).collect();
    let unchanged = |(label, name): (&str, &String)| label == name && taken.insert(name.clone());
    let settled: Vec<bool> = labels().zip(&names).map(unchanged).collect();
    let mut last_numbers = FxHashMap::default();
    for (name, _) in names
        .iter_mut()
        .zip(settled)
        .filter(|(_, settled)| !settled)
    {
        let stem = name.clone();
        let number = last_numbers.entry(stem.clone()).or_insert(1);
        while !taken.insert(name.clone()) {
            *number += 1;
            *name = rename_label(&format!("{stem}_{number}"), format);
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_holds_the_names_and_they_differ() {
        let pieces = [
            "", " ", "_", "a", "2", "'", "\"", "#", "|", "[", "\\", "->", "→", "“", "”", "\t", "%",
        ];
        let mut labels = Vec::new();
        for (a, b) in pieces.iter().flat_map(|a| pieces.map(|b| (a, b))) {
            labels.extend(pieces.map(|c| format!("{a}{b}{c}")));
        }
        for &format in Format::ALL {
            let names = rename_labels(&labels, &["a"], format);
            let refused = names.iter().find(|name| !format.holds_nonterminal(name));
            assert_eq!(refused, None, "{format}");
            assert_eq!(names.iter().collect::<FxHashSet<_>>().len(), labels.len());
        }
    }

    #[test]
    fn a_tag_gives_way_to_a_word_only_where_words_are_not_marked() {
        assert_eq!(rename_labels(&[","], &[","], Format::Johnson), [",_2"]);
        assert_eq!(rename_labels(&[","], &[","], Format::Nltk), [","]);
    }
}
