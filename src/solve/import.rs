//! Proving what the files of the `radio` programs say: trees with gaps, and claims without reasons.

use std::collections::HashSet;

use itertools::Itertools;
use qgt_engine::control::Stop;
use qgt_engine::proof::{Question, StepId};
use serde::Serialize;

use super::Route;
use crate::certify::{self, Certified, Claim, Output};
use crate::error::Result;
use crate::formats::radio::negative::{self, Denial};
use crate::formats::radio::{self, Kind};
use crate::formats::text::Text;
use crate::formats::words::{counted, excerpt};
use crate::run::Run;

/// What some files say, proved and verified.
#[derive(Serialize)]
pub struct Imported {
    #[serde(skip)]
    pub certified: Certified,
    /// The verifier's conclusions.
    pub claims: Vec<String>,
    /// The name of each tree file, and the lines of its leaves that needed a search.
    #[serde(skip)]
    pub trees: Vec<(String, Vec<usize>)>,
    /// All those lines, if there is a tree file.
    #[serde(skip_serializing_if = "Option::is_none")]
    expanded_lines: Option<Vec<usize>>,
    /// Only for a chain, which is several files, or a level with supporting facts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub negative_certificates: Option<Vec<Tally>>,
}

/// What one negative certificate adds.
#[derive(Serialize)]
pub struct Tally {
    pub name: String,
    pub claims: usize,
    /// Its supporting facts that no other line states.
    pub facts: usize,
}

/// One certificate for all the files. A false line gives `Error::NotVerified`.
pub fn import(run: &mut Run, texts: &[Text], output: &Output) -> Result<Imported> {
    let (negatives, tree_texts): (Vec<&Text>, Vec<&Text>) =
        texts.iter().partition(|text| Kind::of(text) == Some(Kind::Negative));
    // Every list of claims is read first, so that a bad line is named before hours of search.
    let mut lists: Vec<Vec<Denial>> = negatives.iter().map(|text| negative::read(text)).try_collect()?;
    let is_chain = texts.len() > 1 || lists.iter().flatten().any(|denial| denial.is_support);
    drop_repeated_support(&mut lists);

    let (mut claims, mut trees) = (Vec::new(), Vec::new());
    for text in tree_texts {
        trees.push((text.name.clone(), prove_trees(run, text, &mut claims)?));
    }
    claims.extend(prove_denials(run, &negatives, &lists)?);
    let certified = certify::claims(run, &claims, output)?;
    let tally = |(text, list): (&&Text, &Vec<Denial>)| {
        let facts = list.iter().filter(|denial| denial.is_support).count();
        Tally { name: text.name.clone(), claims: list.len() - facts, facts }
    };
    Ok(Imported {
        claims: certified.checked.conclusions.iter().map(ToString::to_string).collect(),
        expanded_lines: (!trees.is_empty()).then(|| trees.iter().map(|(_, lines)| lines.clone()).concat()),
        negative_certificates: is_chain.then(|| negatives.iter().zip(&lists).map(tally).collect()),
        certified,
        trees,
    })
}

/// In a whole chain each supporting fact is a claim of the level below, and one conclusion serves for both.
fn drop_repeated_support(lists: &mut [Vec<Denial>]) {
    let key = |denial: &Denial| (denial.question.budget, denial.question.subject.clone());
    let mut unstated: HashSet<_> =
        lists.iter().flatten().filter(|denial| denial.is_support).map(key).collect();
    for denial in lists.iter().flatten().filter(|denial| !denial.is_support) {
        unstated.remove(&key(denial));
    }
    for list in lists {
        list.retain(|denial| !denial.is_support || unstated.remove(&key(denial)));
    }
}

/// Adds a claim for each root of a file. Returns the lines of the leaves that needed a search.
fn prove_trees(run: &mut Run, text: &Text, claims: &mut Vec<(Claim, StepId)>) -> Result<Vec<usize>> {
    let (ledger, mut searched) = (run.engine.ledger().clone(), Vec::new());
    let translation = radio::translate(text, &ledger, &mut |leaf| {
        searched.push(leaf.line);
        show_stage(run, format!("{}, line {}", text.name, leaf.line));
        let asserted = Asserted { line: leaf.line, what: "leaf", solvable: true };
        Ok(asserted.prove(run, text, &Question::new(leaf.state.clone().into(), leaf.budget))?.1)
    })?;
    claims.extend(translation.roots.iter().filter_map(|&root| Some((Claim::of(ledger.get(root))?, root))));
    Ok(searched)
}

/// Small budgets come first, whichever file they are in, since the later claims rest on them. The result is in
/// the order of the files and their lines.
fn prove_denials(run: &mut Run, texts: &[&Text], lists: &[Vec<Denial>]) -> Result<Vec<(Claim, StepId)>> {
    let listed =
        texts.iter().zip(lists).flat_map(|(text, list)| list.iter().map(move |denial| (text, denial)));
    let by_budget = listed.enumerate().sorted_by_key(|(_, (_, denial))| denial.question.budget);
    let total = by_budget.len();
    let mut proved = Vec::with_capacity(total);
    for (place, (text, denial)) in by_budget {
        show_stage(run, format!("claim {} of {total}, level {}", proved.len() + 1, denial.question.budget));
        let what = if denial.is_support { "fact" } else { "claim" };
        let asserted = Asserted { line: denial.line, what, solvable: false };
        proved.push((place, asserted.prove(run, text, &denial.question)?));
    }
    show_stage(run, String::new());
    Ok(proved.into_iter().sorted_by_key(|&(place, _)| place).map(|(_, proof)| proof).collect())
}

fn show_stage(run: &Run, stage: String) {
    *run.engine.control().progress.stage.lock() = stage;
}

/// What a line says without a proof.
struct Asserted {
    line: usize,
    what: &'static str,
    solvable: bool,
}

impl Asserted {
    /// A line is called false only after the verifier has accepted the opposite.
    fn prove(&self, run: &mut Run, text: &Text, question: &Question) -> Result<(Claim, StepId)> {
        run.engine.control().check()?;
        let verdict = Route::Search.decide(run, question).map_err(|stop| match stop {
            Stop::TooLarge(cause) => text.error(self.line, cause),
            stop => stop.into(),
        })?;
        let (solvable, proof) = (verdict.solvable, Claim::answering(question, verdict));
        if solvable == self.solvable {
            return Ok(proof);
        }
        certify::claims(run, &[proof], &Output::default())?;
        let (state, not) = (excerpt(&question.subject.to_string()), if solvable { "" } else { "not " });
        let cause = format!(
            "the {} is false: {state} is {not}solvable in {}",
            self.what,
            counted(question.budget, "test")
        );
        Err(radio::unproved(text, self.line, cause))
    }
}
