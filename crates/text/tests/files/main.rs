//! The text crate as its readers use it.

mod decoding;
mod numbers;
mod output;
mod tables;

use std::collections::VecDeque;
use std::io::{self, Read};

/// A pipe that delivers its pieces one to a read, and fails a test that reads past them.
struct Pipe {
    pieces: VecDeque<Vec<u8>>,
    is_closed: bool,
}

impl Pipe {
    fn closed(bytes: &[u8], piece_length: usize) -> Pipe {
        let pieces = bytes.chunks(piece_length).map(Vec::from).collect();
        Pipe {
            pieces,
            is_closed: true,
        }
    }

    fn open(bytes: &[u8]) -> Pipe {
        Pipe {
            pieces: [bytes.to_vec()].into(),
            is_closed: false,
        }
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(piece) = self.pieces.front_mut() else {
            assert!(self.is_closed, "the reader waits for more than it needs");
            return Ok(0);
        };
        let count = piece.as_slice().read(buffer)?;
        piece.drain(..count);
        if piece.is_empty() {
            self.pieces.pop_front();
        }
        Ok(count)
    }
}
