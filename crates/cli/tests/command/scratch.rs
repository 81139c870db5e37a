//! A folder to run the command in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub struct Scratch(pub PathBuf);

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub output: String,
    pub errors: String,
}

impl From<Output> for Run {
    fn from(done: Output) -> Self {
        let [output, errors] =
            [done.stdout, done.stderr].map(|text| String::from_utf8(text).unwrap());
        Self { code: done.status.code(), output, errors }
    }
}

impl Run {
    /// Each line of the output as JSON, given that the exit code is `code`.
    #[track_caller]
    pub fn lines(&self, code: i32) -> Vec<Value> {
        assert_eq!(self.code, Some(code), "{self:?}");
        self.output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The one JSON result, given that the exit code is `code`.
    #[track_caller]
    pub fn json(&self, code: i32) -> Value {
        let [result] = self.lines(code).try_into().unwrap();
        result
    }

    /// Asserts the exit code, and that either stream has `words`.
    #[track_caller]
    pub fn says(&self, code: i32, words: &str) {
        let said = self.output.contains(words) || self.errors.contains(words);
        assert!(self.code == Some(code) && said, "expected {code} and `{words}`: {self:?}");
    }
}

impl Scratch {
    /// A folder for the current test, with a few small inputs.
    pub fn new() -> Self {
        let test = std::thread::current().name().unwrap().replace("::", "-");
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("command").join(test);
        _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        let scratch = Self(folder);
        scratch.write("triangle.edges", "a b\nb c\nc a\n");
        scratch.write("path.edges", "a b\nb c\n");
        scratch.write("k4.edges", "w x\nw y\nw z\nx y\nx z\ny z\n");
        // The three tours have the lengths 10.5, 22 and 24.5.
        scratch.write("roads.edges", "a b 1\nb c 2\nc d 3\nd a 4.5\na c 9\nb d 9\n");
        scratch
    }

    /// The root of the repository, which is only read.
    pub fn repository() -> Self {
        Self(Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."))
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.0.join(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    /// The command with the words of `line` as its arguments.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_homap"));
        command.current_dir(&self.0).args(line.split_whitespace());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }
}
