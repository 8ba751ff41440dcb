//! What the prompt does with each line. A line that is reported as an error has changed nothing.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use stipulac_chain::files::Staged;
use stipulac_interpreter::scenario::{self, LineKind, Runner};
use stipulac_interpreter::{Machine, Narrator, Play};
use stipulac_syntax::scenario::{Glance, glance};
use stipulac_syntax::{Diagnostic, Span};

use super::view::{self, Timeline};
use crate::failure::Failure;
use crate::output;
use crate::report::Reporter;

pub const COMMANDS: [&str; 6] = ["status", "trace", "undo", "save", "help", "quit"];

const HELP: &str = "\
Before the first step:
  start \"2030-01-31\"            when the parties agree
  same A, B                     one account holds these roles
  agree cost = 2, time = 1 day  the terms
Steps:
  Party: name(values)[assets]   a call
  refuse REASON Party: name     a call that must be refused
  spend \"use-1\" by Party        the use of a grant
  retract name by Party         takes back an offer of a joint function
  transfer Role                 hands a transferable role to a fresh account
  wait 2 hours                  or: wait until \"2030-03-01 12:00\"
  expect ...                    value -> Party, amount -o Party, nothing, @State or a condition
Commands:
  status                        the state, the balances, the deadlines, and who may call what
  trace                         the timeline so far
  undo                          takes back the last step
  save FILE                     writes the steps as a scenario
  scenario \"name\"               starts afresh; `save` also writes the earlier ones
  quit                          or Ctrl-D
";

/// The text of one entry, and the number of its first line in the input.
#[derive(Clone, Default)]
struct Entry {
    text: String,
    line: usize,
}

pub struct Session<'c> {
    narrator: &'c Narrator<'c>,
    /// What diagnostics call the input.
    origin: &'static str,
    pub errors: usize,
    pub has_quit: bool,
    lines_taken: usize,
    /// The start of an entry that ends inside a comment.
    unfinished: Option<Entry>,
    /// The `scenario`, `start`, `same` and `agree` lines so far.
    opening: Vec<String>,
    name: Option<String>,
    /// None until every term has a value.
    runner: Option<Runner<'c>>,
    /// The last line that expected an observation.
    observer: Entry,
    earlier: Vec<(Option<String>, Play)>,
    /// What this session wrote to each file, which it may therefore replace.
    saved: HashMap<PathBuf, String>,
}

impl<'c> Session<'c> {
    pub fn new(narrator: &'c Narrator<'c>, origin: &'static str) -> Self {
        let mut session = Session {
            narrator,
            origin,
            errors: 0,
            has_quit: false,
            lines_taken: 0,
            unfinished: None,
            opening: Vec::new(),
            name: None,
            runner: None,
            observer: Entry::default(),
            earlier: Vec::new(),
            saved: HashMap::new(),
        };
        session.restart();
        session
    }

    pub fn machine(&self) -> Option<&Machine<'c>> {
        self.runner.as_ref().map(Runner::machine)
    }

    /// Fails only if the output cannot be written.
    pub fn take(&mut self, line: &str) -> Result<(), Failure> {
        self.lines_taken += 1;
        let entry = match self.unfinished.take() {
            Some(Entry { text, line: first }) => Entry { text: text + "\n" + line, line: first },
            None => Entry { text: line.to_owned(), line: self.lines_taken },
        };
        let has_steps = self.runner.as_ref().is_some_and(|runner| !runner.steps().is_empty());
        let is_alone = |word: &str| entry.text.split_once(word).is_some_and(|(_, rest)| glance(rest) == Glance::Blank);
        match glance(&entry.text) {
            Glance::Blank => Ok(()),
            Glance::Unfinished => {
                self.unfinished = Some(entry);
                Ok(())
            }
            Glance::Word(word @ ("quit" | "exit")) if is_alone(word) => {
                self.has_quit = true;
                Ok(())
            }
            Glance::Word(word @ "help") if is_alone(word) => output::print(HELP),
            Glance::Word(word @ "status") if is_alone(word) => self.status(),
            Glance::Word(word @ "trace") if is_alone(word) => self.trace(),
            Glance::Word(word @ "undo") if is_alone(word) => self.undo(),
            Glance::Word("save") => {
                let said = self.save(entry.text.split_once("save").map_or("", |(_, file)| file));
                said.map_or_else(|failure| self.complain(failure), |said| output::print(&said))
            }
            Glance::Word(word @ "scenario") => self.open(&entry, word),
            Glance::Word(word @ ("start" | "same" | "agree")) if !has_steps => self.open(&entry, word),
            _ => self.step(&entry),
        }
    }

    /// Reports what only the end of the input shows.
    pub fn close(&mut self) -> Result<(), Failure> {
        self.unfinished.take().map_or(Ok(()), |entry| self.step(&entry))?;
        self.end_step()
    }

    pub fn status(&self) -> Result<(), Failure> {
        output::print(&match self.machine() {
            Some(machine) => view::status(self.narrator, machine),
            None => format!("The parties must first agree: {}\n", self.blank_terms()),
        })
    }

    fn blank_terms(&self) -> String {
        let contract = self.narrator.contract();
        let terms = contract.agreement.terms.iter().map(|&term| &contract[term]);
        let blanks = terms.map(|field| {
            let value = field.initial.as_ref().map_or(format!("<{}>", field.ty), scenario::write_value);
            format!("{} = {value}", field.name.text)
        });
        format!("agree {}", blanks.collect::<Vec<_>>().join(", "))
    }

    fn trace(&self) -> Result<(), Failure> {
        let Some(runner) = &self.runner else { return self.status() };
        let mut timeline = Timeline::new(self.narrator);
        timeline.play(runner.play(), runner.steps());
        output::print(&timeline.text)
    }

    fn restart(&mut self) {
        let text = if self.opening.is_empty() { "agree".to_owned() } else { self.opening.concat() };
        let scenario = scenario::read(self.narrator.contract(), &text).0.and_then(|mut all| all.pop());
        let runner = scenario.as_ref().map(|scenario| Runner::new(self.narrator, scenario::setup(scenario)));
        self.runner = runner.filter(|runner| runner.machine().opening().is_ok());
        self.name = scenario.and_then(|scenario| scenario.name);
    }

    /// Checks a line of the opening together with those before it.
    fn open(&mut self, entry: &Entry, keyword: &str) -> Result<(), Failure> {
        let before = if keyword == "scenario" { String::new() } else { self.opening.concat() };
        let (read, mut diagnostics) = scenario::read(self.narrator.contract(), &format!("{before}{}", entry.text));
        diagnostics.retain(|diagnostic| keyword == "agree" || diagnostic.code != "missing-term");
        if let Some(scenario) = read.and_then(|mut all| all.pop()).filter(|_| keyword == "agree") {
            let runner = Runner::new(self.narrator, scenario::setup(&scenario));
            diagnostics.extend(runner.check_start(scenario.agreement).err().map(|error| *error));
        }
        let is_faulty = diagnostics.iter().any(Diagnostic::is_error);
        self.report(entry, before.len(), diagnostics)?;
        if is_faulty {
            return Ok(());
        }
        if keyword == "scenario" {
            self.end_step()?;
            let played = self.runner.take().map(|runner| runner.finish().0).filter(|play| !play.actions.is_empty());
            self.earlier.extend(played.map(|play| (self.name.take(), play)));
            self.opening.clear();
        }
        self.opening.push(format!("{}\n", entry.text));
        self.restart();
        if keyword != "agree" {
            return Ok(());
        }
        if self.machine().is_some_and(|machine| machine.opening().is_ok_and(|trace| !trace.is_empty())) {
            self.trace()?;
        }
        self.status()
    }

    fn step(&mut self, entry: &Entry) -> Result<(), Failure> {
        let (lines, diagnostics) = scenario::read_lines(self.narrator.contract(), &entry.text);
        self.report(entry, 0, diagnostics)?;
        for line in lines.unwrap_or_default() {
            let is_step = !matches!(line.kind, LineKind::Expect(_));
            if is_step {
                self.end_step()?;
            }
            let Some(runner) = &mut self.runner else {
                let error = Diagnostic::error("missing-term", line.span, "the parties have not agreed yet");
                return self.report(entry, 0, vec![error.help(format!("first write `{}`", self.blank_terms()))]);
            };
            let before = runner.steps().len();
            if let Err(failure) = runner.line(&line) {
                if runner.steps().len() > before {
                    runner.undo();
                }
                return self.report(entry, 0, vec![*failure]);
            }
            if is_step {
                let mut timeline = Timeline::new(self.narrator);
                timeline.step(&runner.play().actions[before], &runner.steps()[before]);
                output::print(&(timeline.text + "\n"))?;
                self.status()?;
            } else if line.expects_observation() {
                self.observer = entry.clone();
            }
        }
        Ok(())
    }

    fn end_step(&mut self) -> Result<(), Failure> {
        match self.runner.as_mut().map(Runner::end_step) {
            Some(Err(failure)) => self.report(&self.observer.clone(), 0, vec![*failure]),
            _ => Ok(()),
        }
    }

    fn undo(&mut self) -> Result<(), Failure> {
        let contract = self.narrator.contract();
        let step = self.runner.as_mut().and_then(|runner| {
            let action = runner.undo()?;
            Some(scenario::write_action(contract, &action, runner.machine().now()))
        });
        let undone = step.or_else(|| self.opening.pop().inspect(|_| self.restart()));
        let Some(undone) = undone else { return self.complain(Failure::input("there is nothing to undo")) };
        output::print(&format!("took back `{}`\n", output::printable(undone.trim())))?;
        self.status()
    }

    /// Replaces a file only if it still holds what this session wrote there.
    fn save(&mut self, file: &str) -> Result<String, Failure> {
        let mut path = typed_path(file);
        let stem = path.file_stem().ok_or(Failure::input("name the file: `save late.scenario`"))?;
        let stem = stem.to_string_lossy().into_owned();
        if path.extension().is_none() {
            path.set_extension("scenario");
        }
        let earlier = self.earlier.iter().map(|(name, play)| (name, play));
        let plays = earlier.chain(self.runner.iter().map(|runner| (&self.name, runner.play())));
        let contract = self.narrator.contract();
        let written: Vec<String> =
            plays.map(|(name, play)| scenario::write(contract, name.as_deref().unwrap_or(&stem), play)).collect();
        if written.is_empty() {
            return Err(Failure::input("there is nothing to save: the parties have not agreed yet"));
        }
        let text = written.join("\n");
        let staged = Staged::new(&path, text.as_bytes())?;
        let is_ours = self.saved.get(&path).is_some_and(|ours| fs::read(&path).is_ok_and(|now| now == ours.as_bytes()));
        if is_ours { staged.commit() } else { staged.commit_new() }?;
        let said = format!("saved {}\n", path.display());
        self.saved.insert(path, text);
        Ok(said)
    }

    fn complain(&mut self, failure: Failure) -> Result<(), Failure> {
        self.errors += 1;
        output::report(&failure);
        Ok(())
    }

    /// Shows diagnostics under the entry's own line number. In their spans, the entry starts at `offset`.
    fn report(&mut self, entry: &Entry, offset: usize, mut diagnostics: Vec<Diagnostic>) -> Result<(), Failure> {
        diagnostics.retain(|diagnostic| diagnostic.is_error() || diagnostic.primary.span.start as usize >= offset);
        if diagnostics.is_empty() {
            return Ok(());
        }
        let moved = |at: u32| (at as usize).saturating_sub(offset) + entry.line - 1;
        for diagnostic in &mut diagnostics {
            diagnostic.related.retain(|label| label.span.start as usize >= offset);
            for label in diagnostic.related.iter_mut().chain([&mut diagnostic.primary]) {
                label.span = Span::new(moved(label.span.start), moved(label.span.end));
            }
        }
        let mut reporter = Reporter::default();
        reporter.report(Path::new(self.origin), &("\n".repeat(entry.line - 1) + &entry.text), &diagnostics)?;
        self.errors += reporter.errors;
        Ok(())
    }
}

/// A path as it is typed: perhaps in quotes, before a comment, or from `~`, which no shell has expanded.
fn typed_path(typed: &str) -> PathBuf {
    let name = typed.split(" //").next().unwrap_or_default().trim().trim_matches(['"', '\'', '“', '”']);
    name.strip_prefix("~/").zip(std::env::home_dir()).map_or(name.into(), |(rest, home)| home.join(rest))
}
