//! Standard output and standard error, buffered and kept in step.

use anstream::{AutoStream, ColorChoice};
use std::io::{self, BufWriter, IsTerminal, Stderr, Stdout, Write};
use std::sync::LazyLock;

/// Takes results through `Write`, and diagnostics beside them.
pub trait Sink: Write {
    /// Adds a line, or several, to the diagnostics.
    fn diagnose(&mut self, report: &str) -> io::Result<()>;
}

pub struct Console {
    results: BufWriter<Stdout>,
    diagnostics: BufWriter<Stderr>,
    pub is_terminal: bool,
}

impl Console {
    pub fn new() -> Self {
        Self {
            results: BufWriter::with_capacity(1 << 16, io::stdout()),
            diagnostics: BufWriter::new(io::stderr()),
            is_terminal: io::stdout().is_terminal(),
        }
    }

    /// Reports why the run ends, whether or not results can still be written.
    pub fn last_words(&mut self, report: &str) {
        let _ = self.results.flush();
        let _ = writeln!(self.diagnostics, "{report}");
    }

    /// Results are still wanted when nobody reads the diagnostics.
    fn flush_diagnostics(&mut self) {
        if !self.diagnostics.buffer().is_empty() {
            let _ = self.diagnostics.flush();
        }
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush_diagnostics();
        let written = self.results.write(bytes)?;
        if self.is_terminal && bytes.ends_with(b"\n") {
            self.results.flush()?;
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.flush_diagnostics();
        self.results.flush()
    }
}

impl Sink for Console {
    fn diagnose(&mut self, report: &str) -> io::Result<()> {
        if !self.results.buffer().is_empty() {
            self.results.flush()?;
        }
        let _ = writeln!(self.diagnostics, "{report}");
        Ok(())
    }
}

/// Whether diagnostics go to a terminal that wants colour.
pub fn has_colour() -> bool {
    static COLOUR: LazyLock<bool> = LazyLock::new(|| {
        io::stderr().is_terminal()
            && AutoStream::auto(io::stderr()).current_choice() == ColorChoice::AlwaysAnsi
    });
    *COLOUR
}
