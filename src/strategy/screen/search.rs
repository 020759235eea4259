//! One point of a protocol: the next test, or how it has ended.

use qgt_engine::model::Outcome;

use super::confirmation::Confirmation;
use super::groups::Groups;
use super::protocol::Protocol;
use super::question::{Purpose, Test};
use crate::formats::words::{counted, excerpt};
use crate::strategy::{Pool, outcome};

/// Where the answers so far lead.
#[derive(Clone, Debug)]
pub enum Next {
    /// To another test.
    Test(Test),
    /// To these defectives, which are confirmed if the rules ask for that.
    Found(Pool),
    /// To a confirming test that disagreed, for this reason. No item is named.
    Inconsistent(String),
}

/// Why an answer is not accepted. The test still stands.
#[derive(Debug)]
pub struct Refusal {
    /// What is wrong with it.
    pub cause: String,
    /// What to do if it is the true count.
    pub advice: Option<String>,
}

impl From<String> for Refusal {
    fn from(cause: String) -> Refusal {
        Refusal { cause, advice: None }
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.cause)?;
        self.advice.iter().try_for_each(|advice| write!(f, ". {advice}"))
    }
}

/// The search for the defectives, and then their confirmation.
#[derive(Clone)]
pub struct Search<'a> {
    protocol: &'a Protocol<'a>,
    groups: Groups<'a>,
    confirmation: Option<Confirmation>,
    next: Next,
    tests: usize,
}

impl<'a> Search<'a> {
    /// Starts before the first test.
    pub fn new(protocol: &'a Protocol<'a>) -> Search<'a> {
        let groups = Groups::new(&protocol.tactics, &protocol.opening);
        let mut search =
            Search { protocol, groups, confirmation: None, next: Next::Found(Pool::default()), tests: 0 };
        search.next = search.advance();
        search
    }

    /// Where the answers so far lead.
    pub fn next(&self) -> &Next {
        &self.next
    }

    /// The next test, unless the search has ended.
    pub fn test(&self) -> Option<&Test> {
        if let Next::Test(test) = &self.next { Some(test) } else { None }
    }

    /// The number of defectives, once it is counted or if it is assumed.
    pub fn total(&self) -> Option<u64> {
        self.groups.total
    }

    /// The most tests in all, by what is known of the total.
    pub fn most_tests(&self) -> u64 {
        self.total()
            .map_or_else(|| self.protocol.worst_case_of_all(), |total| self.protocol.worst_case(total))
    }

    /// The number of pairs that are left, if there are two defectives.
    pub fn pairs(&self) -> Option<u128> {
        (self.total() == Some(2)).then(|| self.groups.pairs())
    }

    /// Reads a number of defectives, written in the one usual way.
    pub fn read(&self, word: &str) -> Result<u64, Refusal> {
        let count = word.parse::<u64>().ok().filter(|count| count.to_string() == word);
        count.ok_or_else(|| match outcome(word) {
            Err(cause) if self.assumes_a_pair() => cause.into(),
            _ => format!("`{}` is not an answer: give the number of defectives in the pool", excerpt(word))
                .into(),
        })
    }

    /// Takes the answer to the next test. A refusal changes nothing.
    pub fn answer(&mut self, count: u64) -> Result<(), Refusal> {
        let Next::Test(test) = &self.next else {
            return Err(format!("the search is over after {}", counted(self.tests, "test")).into());
        };
        if !test.possible.contains(count) {
            return Err(self.why_not(test, count));
        }
        self.tests += 1;
        match &mut self.confirmation {
            None => self.groups.answer(count),
            Some(confirmation) if test.expected() == Some(count) => confirmation.pass(test),
            Some(_) => {
                self.next = Next::Inconsistent(self.disagreement(test, count));
                return Ok(());
            }
        }
        self.next = self.advance();
        Ok(())
    }

    /// What to do about answers that contradict each other.
    pub fn advice(&self) -> &'static str {
        if self.protocol.rules.any_count {
            "An answer is wrong. Repeat the tests that are in doubt, and take back the answers from the first wrong \
             one on, or else start again"
        } else {
            "Either an answer is wrong, or the defectives are not exactly one of the candidate pairs. Repeat the \
             tests that are in doubt, or start again with `--defectives any --confirm`, which finds however many \
             there are"
        }
    }

    fn advance(&mut self) -> Next {
        if let Some(test) = self.groups.test() {
            return Next::Test(test);
        }
        let (found, Protocol { playbook, rules, tactics, .. }) = (self.groups.found(), self.protocol);
        if rules.confirm && self.confirmation.is_none() {
            self.confirmation = Some(Confirmation::new(&found, playbook.population.items(), tactics.cap));
        }
        self.confirmation.as_ref().and_then(Confirmation::test).map_or(Next::Found(found), Next::Test)
    }

    fn assumes_a_pair(&self) -> bool {
        !self.protocol.rules.any_count && self.confirmation.is_none()
    }

    fn why_not(&self, test: &Test, count: u64) -> Refusal {
        let (size, possible) = (test.pool.size(), &test.possible);
        let impossible = |cause: &str| {
            format!(
                "{count} is impossible at test {}: {cause}, so the answer must be {possible}",
                self.tests + 1
            )
        };
        let too_small = format!("the pool has only {}", counted(size, "item"));
        let conflict = "it does not add up with the other counts";
        if !self.assumes_a_pair() {
            let earlier = format!("If the result really is {count}, then an earlier answer is wrong");
            return if count > size {
                impossible(&too_small)
            } else {
                format!("{}. {earlier}", impossible(conflict))
            }
            .into();
        }
        let with_pair = |outcome: Outcome| {
            let own = self.groups.follower().and_then(|follower| follower.why_not(outcome));
            let cause = own.as_deref().unwrap_or(if count > size { &too_small } else { conflict });
            let earlier = if self.tests == 0 { "" } else { "an earlier answer is wrong, or " };
            format!(
                "{}. If the result really is {count}, then {earlier}the defectives are not exactly one of the \
                 candidate pairs",
                impossible(cause)
            )
        };
        match outcome(&count.to_string()) {
            Ok(outcome) => with_pair(outcome).into(),
            Err(cause) => {
                let advice = format!(
                    "If a pool really holds {count}, this strategy would name the wrong items: start again with \
                     `--defectives any`, which finds however many there are"
                );
                Refusal { cause, advice: Some(advice) }
            }
        }
    }

    fn disagreement(&self, test: &Test, count: u64) -> String {
        let which = if test.purpose == Purpose::ConfirmNamed { "singled out" } else { "had cleared" };
        format!(
            "test {} found {} among {} that the search {which}, and should have found {}",
            self.tests,
            counted(count, "defective"),
            counted(test.pool.size(), "item"),
            test.expected().unwrap_or_default(),
        )
    }
}
