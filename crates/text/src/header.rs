//! Finds a table's header, and with it the delimiter, among the first lines of a file.
//!
//! The caller knows which columns it needs, so it says which line is the header. Whatever
//! stands above that line (a title, a comment, `sep=;`) is passed over.

const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];

/// A table's column names, and where and how they were written.
///
/// ```
/// use prefixprob_text::Header;
///
/// let text = "Housework, March;;\nCase ID;Activity\n7;mow\n";
/// let header = Header::find(text, |header| header.column(&["case_id"]).is_some()).unwrap();
/// assert_eq!(header.column(&["action", "activity"]), Some(1));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    names: Vec<String>,
    pub(crate) delimiter: u8,
    /// How many lines stand above the first row, the header's own included.
    pub(crate) lines: usize,
}

impl Header {
    /// How many lines [`Header::find`] looks at.
    pub const LINES_SEARCHED: usize = 100;

    /// The first line of `text` that `accept` takes for a header, cut at tabs, semicolons, commas
    /// or bars. If it takes several cuts of that line, the one with the most columns is returned.
    pub fn find(text: &str, accept: impl Fn(&Header) -> bool) -> Option<Header> {
        let lines = text.lines().take(Header::LINES_SEARCHED).enumerate();
        lines
            .filter(|(_, line)| !line.trim().is_empty())
            .find_map(|(index, line)| {
                let cuts = DELIMITERS.map(|delimiter| Header::cut(line, delimiter, index + 1));
                cuts.into_iter()
                    .filter(&accept)
                    .max_by_key(|header| header.names.len())
            })
    }

    fn cut(line: &str, delimiter: u8, lines: usize) -> Header {
        let mut record = csv::StringRecord::new();
        if line.contains('"') {
            // Valid UTF-8 in memory cannot fail to be read.
            let _ = reader(delimiter)
                .from_reader(line.as_bytes())
                .read_record(&mut record);
        } else {
            // Building a reader costs far more than cutting a line.
            record.extend(line.split(char::from(delimiter)));
        }
        Header {
            names: record
                .iter()
                .map(|cell| trim_cell(cell).to_owned())
                .collect(),
            delimiter,
            lines,
        }
    }

    /// The same line as the table's first row, for a table that has no header.
    #[must_use]
    pub fn into_first_row(mut self) -> Header {
        self.names.fill(String::new());
        self.lines = self.lines.saturating_sub(1);
        self
    }

    /// The names of the columns, trimmed.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The character between cells.
    pub fn delimiter(&self) -> char {
        char::from(self.delimiter)
    }

    /// The column that has the first of `names` that any has. Letter case, spaces, `_` and `-`
    /// do not count, unless they alone tell two columns apart.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|&name| {
            let exact = self.names.iter().position(|own| own == name);
            exact.or_else(|| self.names.iter().position(|own| loose(own).eq(loose(name))))
        })
    }
}

fn loose(name: &str) -> impl Iterator<Item = char> {
    let name = name.trim_start_matches(['#', ' ']);
    let letters = name.chars().filter(|c| !matches!(c, ' ' | '_' | '-'));
    letters.flat_map(char::to_lowercase)
}

pub(crate) fn reader(delimiter: u8) -> csv::ReaderBuilder {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true);
    builder
}

/// A cell without the spaces around it, nor the quotes that a space before them hid from `csv`.
#[inline]
pub(crate) fn trim_cell(cell: &str) -> &str {
    let trimmed = cell.trim_ascii();
    if !cell.starts_with(' ') {
        return trimmed;
    }
    let unquoted = trimmed
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    unquoted.map_or(trimmed, str::trim_ascii)
}
