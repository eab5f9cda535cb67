//! `nextword`: the likeliest words after each prefix.
//!
//! A thread keeps the last line's prefix and goes back only as far as the next line differs, so
//! asking after every word of a sentence parses that sentence once.

use prefixprob_engine::{END, Error, Model, Prefix, Status, TOO_LONG, Words};

use crate::Failure;
use crate::input::Line;
use crate::output::{Column, Format, Row, Rows};
use crate::scoring::{Mode, ScoringFlags, failing_word};

/// The likeliest words after a prefix, with their exact probabilities; </s> ends the sentence.
#[derive(clap::Parser, Debug)]
#[command(name = "nextword", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Args {
    /// How many words to list for each prefix; 0 lists all that are possible
    #[arg(
        short = 'k',
        long,
        value_name = "K",
        default_value_t = 10,
        help_heading = "Output"
    )]
    top: usize,
    #[command(flatten)]
    scoring: ScoringFlags,
}

const EXAMPLES: &str = r#"Examples:
  echo 's -> s s : 0.4 | a : 0.3 | b : 0.3' > g0.pcfg
  nextword --grammar g0.pcfg "a b"
  nextword --grammar treebank.pcfg --prefixes prefixes.txt --top 5 --format json"#;

pub fn run(args: Args) -> Result<(), Failure> {
    let run = args.scoring.open()?;
    let mode = NextWords {
        model: run.model,
        top: if args.top == 0 { usize::MAX } else { args.top },
        shows_text: args.scoring.output.format() == Format::Table,
    };
    run.answer(&mode, drop)?.finish()
}

struct NextWords<'a> {
    model: &'a Model,
    top: usize,
    /// A reader wants to see the prefix beside its first row; a program has the line number.
    shows_text: bool,
}

impl NextWords<'_> {
    fn begin_row<'r>(&self, line: &Line, first: bool, rows: &'r mut Rows) -> Row<'r> {
        let mut row = rows.row();
        row.cell(line.number);
        if self.shows_text {
            row.cell(first.then(|| line.spaced()).as_deref());
        }
        row
    }
}

impl Mode for NextWords<'_> {
    type Workspace = Prefix;
    type Result = ();

    const SHARES_BEGINNINGS: bool = true;

    fn columns(&self) -> Vec<Column> {
        let mut columns = vec![Column::number("line")];
        columns.extend(self.shows_text.then_some(Column::text("text").elastic()));
        columns.extend([
            Column::number("rank"),
            Column::text("word"),
            Column::number("prob").bar(1.0),
            Column::number("logprob").spare(),
            Column::text("status").usually("ok"),
            Column::text("note").usually(""),
        ]);
        columns
    }

    fn workspace(&self, model: &Model) -> Prefix {
        model.start()
    }

    fn answer(
        &self,
        prefix: &mut Prefix,
        line: &Line,
        words: &Words,
        rows: &mut Rows,
    ) -> Result<(), Error> {
        let status = prefix.seek(words)?;
        let likeliest = match status {
            Status::Ok => prefix.next_distribution()?.top(self.top),
            _ => Vec::new(),
        };
        if likeliest.is_empty() {
            // With --assume-consistent, a prefix may have weight and yet no way on.
            let name = if status == Status::Ok {
                Status::Impossible(0)
            } else {
                status
            }
            .name();
            let mut row = self.begin_row(line, true, rows);
            row.skip_to("status")
                .cell(name)
                .cell(failing_word(line, status));
        }
        for (rank, (word, prob)) in (1usize..).zip(likeliest) {
            let word = word.map_or(END, |word| self.model.grammar().name(word));
            let mut row = self.begin_row(line, rank == 1, rows);
            row.cell(rank)
                .cell(word)
                .prob_and_log(prob)
                .cell(status.name());
        }
        Ok(())
    }

    fn refuse(&self, line: &Line, cause: &str, rows: &mut Rows) {
        let mut row = self.begin_row(line, false, rows);
        row.skip_to("status").cell(TOO_LONG).cell(cause);
    }
}
