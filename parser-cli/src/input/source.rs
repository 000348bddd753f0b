//! The text of a file or of standard input, whole or line by line.

use super::line_ends::without_line_end;
use crate::args::Shared;
use crate::outcome::{Outcome, Status, Stop};
use crate::report;
use spinney_formats::encoding::{self, DecodeError, Encoding};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read};
use std::path::Path;

pub struct Source {
    /// None for standard input.
    pub file: Option<String>,
    /// In bytes, if it is known.
    pub size: Option<u64>,
    pub is_typed: bool,
    reader: BufReader<Box<dyn Read + Send>>,
    encoding: Option<Encoding>,
    max_bytes: u64,
    /// The bytes that were read as lines.
    pub offset: u64,
}

impl Source {
    pub fn open(path: Option<&Path>, shared: &Shared) -> Outcome<Self> {
        let path = path.filter(|&path| path != Path::new("-"));
        let (reader, size): (Box<dyn Read + Send>, _) = match path {
            None => (Box::new(io::stdin()), None),
            Some(path) => {
                let file = File::open(path)
                    .map_err(|error| Stop::unusable(format!("{}: {error}", path.display())))?;
                let size = file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
                (Box::new(file), size)
            }
        };
        Ok(Self {
            file: path.map(|path| path.display().to_string()),
            size,
            is_typed: path.is_none() && io::stdin().is_terminal(),
            reader: BufReader::with_capacity(1 << 16, reader),
            encoding: shared.encoding,
            max_bytes: shared.max_memory as u64,
            offset: 0,
        })
    }

    pub fn into_text(mut self) -> Outcome<String> {
        self.rest(Vec::new())
    }

    fn rest(&mut self, mut bytes: Vec<u8>) -> Outcome<String> {
        self.read(&mut bytes, |reader, bytes| reader.read_to_end(bytes))?;
        encoding::decode(&bytes, self.encoding).map_err(|error| self.fault(error))
    }

    /// The next line without its end. Lines are handed out as they arrive, so without a mark or
    /// a named encoding each is UTF-8 if it can be, and else Windows-1252.
    pub fn next_line(&mut self) -> Outcome<Option<String>> {
        let mut bytes = self.raw_line()?;
        if self.offset == 0 && !bytes.is_empty() {
            bytes = self.settle_encoding(bytes)?;
        }
        if bytes.is_empty() {
            return Ok(None);
        }
        let is_utf8 = || str::from_utf8(&bytes).is_ok();
        let guess = || if is_utf8() { Encoding::Utf8 } else { Encoding::Windows1252 };
        let mut line = encoding::decode(&bytes, Some(self.encoding.unwrap_or_else(guess)))
            .map_err(|error| {
                self.fault(DecodeError { offset: error.offset + self.offset as usize, ..error })
            })?;
        self.offset += bytes.len() as u64;
        line.truncate(without_line_end(&line).len());
        Ok(Some(line))
    }

    /// Whether [`next_line`](Self::next_line) can answer without waiting.
    pub fn has_line_ready(&self) -> bool {
        self.reader.buffer().contains(&b'\n')
    }

    /// Takes the bytes up to the first LF, and gives the first line. A file that cannot be cut at
    /// that byte, being in UTF-16 or having lone CRs for line ends, is converted whole.
    fn settle_encoding(&mut self, first: Vec<u8>) -> Outcome<Vec<u8>> {
        let may_be_wide = match self.encoding {
            Some(encoding) => matches!(encoding, Encoding::Utf16Le | Encoding::Utf16Be),
            None => {
                matches!(first[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
                    || first.contains(&0)
                    || self.reader.buffer().first() == Some(&0)
            }
        };
        if !may_be_wide && first.ends_with(b"\n") {
            return Ok(first);
        }
        let mut text = if may_be_wide {
            self.rest(first)?
        } else {
            encoding::decode(&first, self.encoding).map_err(|error| self.fault(error))?
        };
        if !text.contains('\n') {
            text = text.replace('\r', "\n");
        }
        (self.size, self.encoding) = (Some(text.len() as u64), Some(Encoding::Utf8));
        self.reader = BufReader::new(Box::new(Cursor::new(text)));
        self.raw_line()
    }

    fn raw_line(&mut self) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        self.read(&mut bytes, |reader, bytes| reader.read_until(b'\n', bytes))?;
        Ok(bytes)
    }

    fn read(
        &mut self,
        bytes: &mut Vec<u8>,
        how: impl FnOnce(&mut dyn BufRead, &mut Vec<u8>) -> io::Result<usize>,
    ) -> Outcome<()> {
        let most = self.max_bytes;
        how(&mut self.reader.by_ref().take(most.saturating_add(1)), bytes)
            .map_err(|error| self.fault(error))?;
        if bytes.len() as u64 > most {
            let message = format!(
                "the input alone exceeds the memory limit of {most} bytes; raise it with --max-memory"
            );
            return Err(Stop::Fatal(Status::Limited, report::error(&message)));
        }
        Ok(())
    }

    fn fault(&self, cause: impl Display) -> Stop {
        Stop::unusable(format!("{}: {cause}", self.file.as_deref().unwrap_or("standard input")))
    }
}
