//! One spelling for text that looks the same: composed accents and plain spaces.
//!
//! Cleaning twice changes nothing more. ASCII is passed through without a copy.

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// What stands for `c` in clean text, if anything does.
fn plain(c: char) -> Option<char> {
    match c {
        _ if c.is_ascii() => Some(c),
        // The joiners U+200C and U+200D stay: they spell Persian words and emoji.
        '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' => None,
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => None,
        // U+0085 and U+2028 too: lines are counted as `wc` and editors count them.
        _ if c.is_whitespace() => Some(' '),
        _ => Some(c),
    }
}

/// `text` as a reader would have decoded it: for words that come from elsewhere than a file.
///
/// ```
/// assert_eq!(prefixprob_text::clean("cafe\u{301}\u{a0}noir"), "café noir");
/// ```
pub fn clean(text: &str) -> Cow<'_, str> {
    let is_clean = text.is_ascii()
        || text.chars().all(|c| plain(c) == Some(c))
            && is_nfc_quick(text.chars()) == IsNormalized::Yes;
    if is_clean {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.chars().filter_map(plain).nfc().collect())
    }
}

/// The words of a line: what white space of any kind separates.
#[inline]
pub fn words(line: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    line.split_whitespace()
}

/// `text` with typographic quotes and apostrophes as `'` and `"`.
///
/// Decoding leaves them alone, since a grammar may have both kinds as words. This gives the
/// spelling to try when the one in the file is not known.
///
/// ```
/// assert_eq!(prefixprob_text::straighten_quotes("“it’s”"), "\"it's\"");
/// ```
pub fn straighten_quotes(text: &str) -> Cow<'_, str> {
    let straight = |c| match c {
        '‘' | '’' | '‚' | '‛' | 'ʼ' => '\'',
        '“' | '”' | '„' | '‟' => '"',
        _ => c,
    };
    if text.is_ascii() || text.chars().all(|c| straight(c) == c) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.chars().map(straight).collect())
    }
}
