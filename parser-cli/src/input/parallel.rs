//! `--lines`: one thread reads, one for each core parses, and the caller's writes in order.
//!
//! Each batch of lines has a short channel of its own for its output. So a worker that is ahead
//! waits, and memory stays bounded however much is read or written. The threads are not joined:
//! when the output is closed, the process ends without waiting for input or for a long parse.

use super::source::Source;
use crate::console::{Console, Sink};
use crate::outcome::{Outcome, Status};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

const MAX_BATCH_LINES: usize = 256;
const CHUNK_BYTES: usize = 1 << 16;
/// No finished line's output is held back for much longer than this.
const PATIENCE: Duration = Duration::from_millis(20);
const TIME_BEFORE_PROGRESS: Duration = Duration::from_secs(1);

struct Batch {
    first_line: usize,
    lines: Vec<String>,
    output: SyncSender<Message>,
}

/// A batch as the writer sees it.
struct Ticket {
    output: Receiver<Message>,
    last_line: usize,
    end_offset: u64,
    size: Option<u64>,
}

enum Message {
    Results(Vec<u8>),
    Diagnostics(String),
    Done(Status),
}

pub fn run(
    source: Source,
    console: &mut Console,
    answer: impl Fn(usize, &str, &mut dyn Sink) -> io::Result<Status> + Send + Sync + 'static,
) -> Outcome {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let (batches, queue) = sync_channel(4 * cores);
    let (tickets, in_order) = sync_channel(16 * cores);
    let shared = Arc::new((Mutex::new(queue), answer));
    for _ in 0..cores {
        let shared = Arc::clone(&shared);
        thread::spawn(move || work(&shared.0, &shared.1));
    }
    let mut writer = Writer::new(console, !source.is_typed);
    thread::spawn(move || read(source, cores, &batches, &tickets));

    let mut worst = Status::Accepted;
    while let Some(ticket) = writer.wait_for(&in_order)? {
        worst = worst.max(writer.write_batch(&ticket?)?);
    }
    Ok(worst)
}

fn read(
    mut source: Source,
    cores: usize,
    batches: &SyncSender<Batch>,
    tickets: &SyncSender<Outcome<Ticket>>,
) {
    let (mut lines, mut last_line) = (Vec::new(), 0);
    loop {
        let next = source.next_line();
        let goes_on = matches!(next, Ok(Some(_)));
        let fault = next.map(|line| lines.extend(line)).err();
        // A few hard lines must spread over the cores; a great many easy ones go faster in bulk.
        let wanted = (last_line / (32 * cores)).clamp(1, MAX_BATCH_LINES);
        if !lines.is_empty() && (lines.len() >= wanted || !goes_on || !source.has_line_ready()) {
            let first_line = last_line + 1;
            last_line += lines.len();
            let (sender, output) = sync_channel(64);
            let ticket = Ticket { output, last_line, end_offset: source.offset, size: source.size };
            let batch = Batch { first_line, lines: std::mem::take(&mut lines), output: sender };
            if batches.send(batch).is_err() || tickets.send(Ok(ticket)).is_err() {
                return;
            }
        }
        if let Some(fault) = fault {
            let _ = tickets.send(Err(fault));
        }
        if !goes_on {
            return;
        }
    }
}

fn work(
    queue: &Mutex<Receiver<Batch>>,
    answer: &impl Fn(usize, &str, &mut dyn Sink) -> io::Result<Status>,
) -> io::Result<()> {
    while let Some(batch) = queue.lock().ok().and_then(|queue| queue.recv().ok()) {
        let mut relay = Relay { output: batch.output, pending: None };
        let (mut worst, mut sent) = (Status::Accepted, Instant::now());
        for (number, line) in (batch.first_line..).zip(&batch.lines) {
            worst = worst.max(answer(number, line, &mut relay)?);
            if sent.elapsed() > PATIENCE {
                relay.flush()?;
                sent = Instant::now();
            }
        }
        relay.start(Message::Done(worst))?;
        relay.flush()?;
    }
    Ok(())
}

/// A worker's sink, which sends what it is given on in chunks.
struct Relay {
    output: SyncSender<Message>,
    pending: Option<Message>,
}

impl Relay {
    fn start(&mut self, message: Message) -> io::Result<()> {
        self.flush()?;
        self.pending = Some(message);
        Ok(())
    }
}

impl Write for Relay {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.pending {
            Some(Message::Results(chunk)) if chunk.len() < CHUNK_BYTES => chunk.extend(bytes),
            _ => self.start(Message::Results(bytes.to_vec()))?,
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let Some(message) = self.pending.take() else { return Ok(()) };
        self.output.send(message).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Sink for Relay {
    fn diagnose(&mut self, report: &str) -> io::Result<()> {
        match &mut self.pending {
            Some(Message::Diagnostics(chunk)) if chunk.len() < CHUNK_BYTES => {
                chunk.extend(["\n", report]);
                Ok(())
            }
            _ => self.start(Message::Diagnostics(report.to_owned())),
        }
    }
}

struct Writer<'a> {
    console: &'a mut Console,
    /// Hidden until the work proves long.
    bar: ProgressBar,
    shows_progress: bool,
}

impl<'a> Writer<'a> {
    fn new(console: &'a mut Console, shows_progress: bool) -> Self {
        Self { console, bar: ProgressBar::hidden().with_message("0"), shows_progress }
    }

    fn write_batch(&mut self, ticket: &Ticket) -> io::Result<Status> {
        if let Some(size) = ticket.size {
            self.bar.set_length(size);
        }
        loop {
            match self.wait_for(&ticket.output)?.expect("a worker finishes its batch") {
                Message::Results(bytes) if self.console.is_terminal => {
                    self.past_bar(|console| console.write_all(&bytes))?;
                }
                Message::Results(bytes) => self.console.write_all(&bytes)?,
                Message::Diagnostics(text) => self.past_bar(|console| console.diagnose(&text))?,
                Message::Done(status) => {
                    self.bar.set_position(ticket.end_offset);
                    self.bar.set_message(ticket.last_line.to_string());
                    return Ok(status);
                }
            }
        }
    }

    fn past_bar(&mut self, write: impl FnOnce(&mut Console) -> io::Result<()>) -> io::Result<()> {
        if self.bar.is_hidden() {
            return write(self.console);
        }
        self.bar.suspend(|| write(self.console).and_then(|()| self.console.flush()))
    }

    /// The channel's next item. What was written so far is shown before any wait.
    fn wait_for<T>(&mut self, channel: &Receiver<T>) -> io::Result<Option<T>> {
        if self.shows_progress && self.bar.elapsed() > TIME_BEFORE_PROGRESS {
            self.show_bar()?;
        }
        if let Ok(item) = channel.try_recv() {
            return Ok(Some(item));
        }
        self.console.flush()?;
        loop {
            match channel.recv_timeout(TIME_BEFORE_PROGRESS / 5) {
                Ok(item) => return Ok(Some(item)),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(_) if self.shows_progress && self.bar.elapsed() > TIME_BEFORE_PROGRESS => {
                    self.show_bar()?;
                }
                Err(_) => self.bar.tick(),
            }
        }
    }

    /// The bar stays hidden unless standard error is a terminal.
    fn show_bar(&mut self) -> io::Result<()> {
        self.shows_progress = false;
        let template = match self.bar.length() {
            Some(_) => "{wide_bar} {percent}%, {msg} lines, {eta} left",
            None => "{spinner} {msg} lines in {elapsed}",
        };
        self.bar.set_style(ProgressStyle::with_template(template).expect("a valid template"));
        self.bar.set_draw_target(ProgressDrawTarget::stderr());
        self.console.flush()
    }
}

impl Drop for Writer<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
