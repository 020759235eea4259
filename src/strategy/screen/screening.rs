//! A search with its answers, which can be taken back and are kept in a log.

use itertools::Itertools;

use super::log::Log;
use super::protocol::Protocol;
use super::search::{Refusal, Search};
use crate::error::{Error, Result};
use crate::formats::words::counted;
use crate::strategy::Pool;

/// One run of a protocol. With a log, every change is on disk before it takes effect.
pub struct Screening<'a> {
    /// What is followed.
    pub protocol: &'a Protocol<'a>,
    search: Search<'a>,
    answers: Vec<u64>,
    log: Option<Log>,
    /// The defectives, if the answers are worked out from them and no test is made.
    simulated: Option<Pool>,
}

impl<'a> Screening<'a> {
    /// Goes on from the answers in the log. `given` lists those of the first tests, and may go further than the
    /// log. Nothing is written unless all of them are accepted.
    pub fn start(
        protocol: &'a Protocol<'a>,
        log: Option<Log>,
        given: &[&str],
        simulated: Option<Pool>,
    ) -> Result<Screening<'a>> {
        let search = Search::new(protocol);
        let mut screening = Screening { protocol, search, answers: Vec::new(), log: None, simulated };
        let given = screening.check(given).map_err(|refusal| Error::input(format!("--answers: {refusal}")));
        if let Some(log) = &log {
            log.check(protocol)?;
            screening.answers = log.replay(&mut screening.search, screening.simulated.as_ref())?;
        }
        let (given, logged) = (given?, screening.answers.len());
        if !given.is_empty() && !given.starts_with(&screening.answers) {
            return Err(Error::input(format!(
                "--answers must start with the {} in the log, {}; leave it out to go on from those, or take them \
                 back with --undo",
                counted(logged, "answer"),
                screening.answers.iter().join(",")
            )));
        }
        screening.log = log.map(|log| log.begin(protocol)).transpose()?;
        for &count in given.iter().skip(logged) {
            screening.answer(count)?.map_err(Error::input)?;
        }
        Ok(screening)
    }

    /// The counts that these words stand for, if they can follow each other from here.
    fn check(&self, words: &[&str]) -> Result<Vec<u64>, Refusal> {
        let mut search = self.search.clone();
        let accepted = |word: &&str| search.read(word).and_then(|count| search.answer(count).map(|()| count));
        words.iter().map(accepted).collect()
    }

    /// Where the answers so far lead.
    pub fn search(&self) -> &Search<'a> {
        &self.search
    }

    /// The answers so far, in order.
    pub fn answers(&self) -> &[u64] {
        &self.answers
    }

    /// Where the answers are kept.
    pub fn log(&self) -> Option<&Log> {
        self.log.as_ref()
    }

    /// Takes the answer to the next test, or says why not. The outer error is a failure of the log.
    pub fn answer(&mut self, count: u64) -> Result<Result<(), Refusal>> {
        let mut after = self.search.clone();
        if let Err(refusal) = after.answer(count) {
            return Ok(Err(refusal));
        }
        if let Some((log, test)) = self.log.as_mut().zip(self.search.test()) {
            log.add_answer(
                self.answers.len() + 1,
                &test.pool,
                count,
                self.protocol.playbook,
                self.simulated.is_some(),
            )?;
        }
        self.search = after;
        self.answers.push(count);
        Ok(Ok(()))
    }

    /// Takes back the last answer, if there is one. The outer error is a failure of the log.
    pub fn undo(&mut self) -> Result<Result<(), Refusal>> {
        if self.answers.is_empty() {
            return Ok(Err("there is no answer to undo".to_owned().into()));
        }
        self.log.iter_mut().try_for_each(|log| log.add_undo(self.answers.len()))?;
        self.answers.pop();
        self.search = Search::new(self.protocol);
        Ok(self.answers.iter().try_for_each(|&count| self.search.answer(count)))
    }
}
