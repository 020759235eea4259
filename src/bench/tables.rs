//! The results of a benchmark as text.

use super::Results;
use super::measure::{Ending, Measurement};
use crate::formats::sheet::{Align, Sheet};

impl Results {
    /// Every run, then the scores.
    pub fn table(&self) -> String {
        format!("{}\n{}\n", self.run_sheet().aligned(), self.score_table())
    }

    /// The scores, then the seconds by instance and contender.
    pub fn markdown(&self) -> String {
        format!("{}\n{}", self.score_sheet().markdown(), self.time_sheet().markdown())
    }

    /// The scores in aligned columns, with no line break at the end.
    pub fn score_table(&self) -> String {
        self.score_sheet().align(Align::Right, 1..3).aligned().trim_end().to_owned()
    }

    fn score_sheet(&self) -> Sheet {
        let mut sheet =
            Sheet::new(["contender", "solved", &format!("PAR-2 at {}", self.rules.limit_in_words())]);
        for score in &self.scores {
            sheet.push([
                score.contender.clone(),
                format!("{}/{}", score.solved, score.instances),
                format!("{:.3}", score.par2),
            ]);
        }
        sheet
    }

    fn run_sheet(&self) -> Sheet {
        let header = [
            "k",
            "contender",
            "verdict",
            "seconds",
            "calls",
            "variables",
            "clauses",
            "cert bytes",
            "DRAT bytes",
            "state",
        ];
        let size = |bytes: Option<u64>| bytes.map_or("-".to_owned(), |bytes| bytes.to_string());
        let mut sheet =
            Sheet::new(header).align(Align::Right, [0]).align(Align::Right, 3..9).align(Align::Ragged, [9]);
        for run in &self.runs {
            sheet.push([
                run.k.to_string(),
                run.contender.clone(),
                run.verdict.word().to_owned(),
                format!("{:.3}", run.seconds),
                run.solver_calls.to_string(),
                run.variables.to_string(),
                run.clauses.to_string(),
                size(run.certificate_bytes),
                size(run.drat_bytes),
                run.state.clone(),
            ]);
        }
        sheet
    }

    fn time_sheet(&self) -> Sheet {
        let names = self.scores.iter().map(|score| score.contender.as_str());
        let time = |run: &Measurement| match run.verdict {
            Ending::Solvable(_) => format!("{:.3}", run.seconds),
            Ending::Limit => "–".to_owned(),
            other => other.word().to_owned(),
        };
        let mut sheet = Sheet::new(["state", "k", "verdict"].into_iter().chain(names));
        for runs in self.runs.chunks(self.scores.len().max(1)) {
            let verdict =
                runs.iter().map(|run| run.verdict).find(|verdict| matches!(verdict, Ending::Solvable(_)));
            let about = [
                format!("`{}`", runs[0].state),
                runs[0].k.to_string(),
                verdict.unwrap_or(Ending::Limit).word().into(),
            ];
            sheet.push(about.into_iter().chain(runs.iter().map(time)));
        }
        sheet
    }
}
