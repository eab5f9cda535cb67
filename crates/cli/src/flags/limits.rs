//! The flags that move the limits on input.

use prefixprob_text::{Limits, parse_size};

use crate::memory;

/// The limits. A program may hide those that it has no use for, with `mut_arg`.
#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct LimitFlags {
    /// The most words in one line [default: 5000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_words: Option<usize>,
    /// The most memory for one job, such as loading the grammar or answering a line [default: 4G, or half of the system's cap]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits")]
    max_memory: Option<u64>,
    /// The largest file that is read whole, such as a grammar [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits", hide_short_help = true)]
    max_file_size: Option<u64>,
    /// The most that a gzip file may unpack to [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits", hide_short_help = true)]
    max_unpacked: Option<u64>,
    /// The longest line of any file [default: 64M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits", hide_short_help = true)]
    max_line_length: Option<u64>,
    /// How deep brackets and terms may nest [default: 1000000]
    #[arg(
        long,
        value_name = "N",
        help_heading = "Limits",
        hide_short_help = true
    )]
    max_nesting: Option<usize>,
}

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.max_words = self.max_words.unwrap_or(limits.max_words);
        limits.max_memory =
            (self.max_memory.or_else(memory::tight_limit)).unwrap_or(limits.max_memory);
        limits.max_file_size = self.max_file_size.unwrap_or(limits.max_file_size);
        limits.max_unpacked = self.max_unpacked.unwrap_or(limits.max_unpacked);
        // A line is held several times over on its way through the decoder.
        let room = memory::tight_limit().map_or(u64::MAX, |limit| limit / 4);
        limits.max_line_length = (self.max_line_length).unwrap_or(limits.max_line_length.min(room));
        limits.max_nesting = self.max_nesting.unwrap_or(limits.max_nesting);
        limits
    }
}
