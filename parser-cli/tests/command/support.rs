use std::io::Write;
use std::process::{Child, Command, Stdio};
use tempfile::TempDir;

pub const TOMITA: &str = "i saw a man in the park with a bat";
pub const CATALAN_48: &str = "131327898242169365477991900";

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn gives(&self, status: i32, out: &str) -> &Self {
        assert_eq!((self.status, &*self.out), (status, out), "{}", self.err);
        self
    }

    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.err.contains(words), "no {words:?} in:\n{}", self.err);
        self
    }

    #[track_caller]
    pub fn prints(&self, words: &str) -> &Self {
        assert!(self.status == 0 && self.out.contains(words), "no {words:?} in {self:#?}");
        self
    }
}

/// A folder that holds the sample grammars, and in which the command runs.
pub struct Desk(pub TempDir);

impl Desk {
    pub fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/grammars");
        for sample in std::fs::read_dir(samples).unwrap().map(Result::unwrap) {
            std::fs::copy(sample.path(), desk.0.path().join(sample.file_name())).unwrap();
        }
        desk
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_spinney"));
        piped(command.args(arguments.split_whitespace()).current_dir(&self.0))
    }

    pub fn run(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        finish(self.spawn(arguments), input.as_ref())
    }
}

pub fn spinney(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    Desk::new().run(arguments, input)
}

/// Runs with `grammar` in the file `g.bnf`.
pub fn with_bnf(grammar: &str, arguments: &str, input: impl AsRef<[u8]>) -> Run {
    Desk::new().with("g.bnf", grammar).run(arguments, input)
}

pub fn piped(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"))
}

pub fn finish(mut child: Child, input: &[u8]) -> Run {
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A run that fails early does not read its input.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    Run {
        status: output.status.code().expect("no signal ends the run"),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}
