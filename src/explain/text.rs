//! Reasons in words.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;
use qgt_engine::model::Budget;

use super::Reasons;
use super::first_test::ShownTest;
use super::reason::{Argument, Case, Cited, Function, PricedPart, Reason, Summary, Widths};
use crate::formats::count::Count;
use crate::formats::sheet::{Align, Sheet};
use crate::formats::words::counted;

impl Display for Reasons {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let arguments = self.arguments.iter().map(|argument| (heading(&argument.about), details(argument)));
        for (heading, details) in arguments.chain(self.summaries.iter().map(summary)) {
            writeln!(f, "{heading}")?;
            details
                .iter()
                .flat_map(|text| text.lines())
                .try_for_each(|line| writeln!(f, "  {}", line.trim_end()))?;
        }
        more(self.omitted, "conclusion").into_iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

fn heading(Cited { step, state, k, solvable, by }: &Cited) -> String {
    let not = if *solvable { "" } else { "not " };
    format!("{state} is {not}solvable in {}, by {by} (step {step})", counted(k, "test"))
}

fn details(Argument { about, reason }: &Argument) -> Vec<String> {
    let (k, tests, rest) = (about.k, counted(about.k, "test"), counted(about.k.saturating_sub(1), "test"));
    match reason {
        Reason::Given => vec!["This file takes it as given.".to_owned()],
        Reason::Edge => vec!["At most one pair is left, so no test is needed.".to_owned()],
        Reason::Strategy { first_test: Some(first), pairs: Some(pairs) } => strategy(first, pairs, &rest),
        Reason::Strategy { .. } => {
            vec!["Its first test is not written in this step; `qgt play` follows it.".to_owned()]
        }
        Reason::Mass { pairs, words } => {
            vec![format!("It has {pairs} pairs, and {tests} can tell at most 3^{k} = {words} apart.")]
        }
        Reason::Majorization { stars, slots, edges, capacity } => {
            let count: u64 = stars.iter().map(|run| run.copies).sum();
            vec![
                format!("A part n:m counts as m stars of n edges. In a state that is solvable in {tests},"),
                format!("the widest stars never have more edges than as many of the widest slots of N({k})."),
                format!("The widest {}: {} = {edges}", counted(count, "star"), sum(stars)),
                format!("The widest {}: {} = {capacity}", counted(count, "slot"), sum(slots)),
            ]
        }
        Reason::Prices { function, parts, total, capacity } => vec![
            format!("No state that is solvable in {tests} costs more than the capacity."),
            pricing(function, k),
            price_list(function, parts, *total, *capacity),
        ],
        Reason::Contains { inner, vertices } => {
            let place =
                vertices.iter().map(|vertices| format!(", on its vertices {}", vertices.iter().join(",")));
            let (place, tests) = (String::from_iter(place), counted(inner.k, "test"));
            vec![format!("It contains {}{place}, which is not solvable in {tests}.", inner.state)]
        }
        Reason::Cases { limits, inequalities, left, exact, cases } => {
            let mut lines =
                vec![format!("A first test has to leave three children that are solvable in {rest}.")];
            if !limits.is_empty() {
                lines.push(format!("So no child may hold any of these parts: {}.", limits.join(", ")));
            }
            if *inequalities > 0 {
                lines
                    .push(format!("The children must keep within {}.", counted(inequalities, "price bound")));
            }
            lines.push(match (left, exact) {
                (0, true) => "That leaves no first test.".to_owned(),
                (0, false) => "The first tests that are left take too long to find.".to_owned(),
                (_, true) => format!("That leaves {}, up to symmetry.", counted(left, "first test")),
                (_, false) => {
                    format!("That leaves at least {}, up to symmetry.", counted(left, "first test"))
                }
            });
            lines.extend(case_list("test", cases).into_iter().chain(more(left - cases.len(), "test")));
            lines
        }
        Reason::Induction { ranges, cases } => {
            let start = format!(
                "By symmetry the first test pools at least half of the items.\n\
                 Each such test leaves a child that is not solvable in {rest}."
            );
            [start]
                .into_iter()
                .chain(case_list("items", cases))
                .chain(more(ranges - cases.len(), "range"))
                .collect()
        }
        Reason::Subsets { graphs, cites } => {
            let holds = match graphs {
                0 => String::new(),
                _ => ", or with one of these graphs in it".to_owned(),
            };
            let start =
                format!("Every set of vertices leaves a child with more than 3^{} pairs{holds}.", k - 1);
            [start]
                .into_iter()
                .chain(cites.iter().map(heading))
                .chain(more(graphs - cites.len(), "graph"))
                .collect()
        }
    }
}

fn strategy(first: &ShownTest, pairs: &[Count; 3], rest: &str) -> Vec<String> {
    let pool = match &first.test {
        _ if !first.names.is_empty() => first.names.join(", "),
        picks if picks.contains(':') => format!("{picks} from the shores of the parts"),
        items if first.children[0].starts_with('K') => counted(items, "item"),
        vertices => format!("the vertices {vertices}"),
    };
    let mut sheet = Sheet::new(["answer", "pairs", "child"]).align(Align::Right, [1]);
    for (answer, (child, pairs)) in first.children.iter().zip(pairs).enumerate() {
        sheet.push([&answer as &dyn Display, pairs, child]);
    }
    vec![format!("The first test pools {pool}. Each child is solvable in {rest}."), sheet.aligned()]
}

/// `8 + 7 + 2*4`.
fn sum(runs: &[Widths]) -> String {
    let term = |&Widths { width, copies }: &Widths| match copies {
        1 => width.to_string(),
        _ => format!("{copies}*{width}"),
    };
    runs.iter().map(term).join(" + ")
}

fn pricing(function: &Function, k: Budget) -> String {
    match function {
        Function::Stars { past: 0, room } => format!("A part n:m costs n*m/{room} of it."),
        Function::Stars { past, room } => {
            format!("A part n:m costs m*(n-{past})/{room} of it, if n is above {past}.")
        }
        Function::Table => {
            "The prices are a table, which has been checked against every such state.".to_owned()
        }
        Function::Split { pure_weight, mixed_weight } => format!(
            "A part costs what its cheapest pick leaves, under prices for {} that weigh\n\
             answers 0 and 2 by {pure_weight:.3} each, and answer 1 by {mixed_weight:.3}.",
            counted(k - 1, "test")
        ),
    }
}

fn price_list(function: &Function, parts: &[PricedPart], total: u64, capacity: u64) -> String {
    let is_split = matches!(function, Function::Split { .. });
    let mut sheet = Sheet::new(["part", "price", "share", if is_split { "cheapest pick" } else { "" }]);
    let mut push = |name: String, price: u64, pick: &str| {
        sheet.push([&name, &price.to_string(), &format!("{:.6}", price as f64 / capacity as f64), pick]);
    };
    for PricedPart { part, copies, price, cheapest } in parts {
        let name = if *copies == 1 { part.clone() } else { format!("{part}, each of {copies}") };
        let no_pick = if is_split { "every pick leaves an unsolvable piece" } else { "" };
        push(name, *price, cheapest.as_deref().unwrap_or(no_pick));
    }
    push("total".to_owned(), total, "");
    push("capacity".to_owned(), capacity, "");
    sheet.align(Align::Right, [1, 2]).aligned()
}

fn case_list(tests: &str, cases: &[Case]) -> Option<String> {
    let mut sheet = Sheet::new([tests, "answer", "child", "why it fails"]);
    for Case { test, fails, child, holds } in cases {
        let why = match holds {
            None => "too many pairs".to_owned(),
            Some(Cited { step, state, by, .. }) if state == child => format!("refuted by {by} (step {step})"),
            Some(Cited { step, state, by, .. }) => format!("holds {state}, refuted by {by} (step {step})"),
        };
        sheet.push([test, &fails.to_string(), child, &why]);
    }
    (!cases.is_empty()).then(|| sheet.aligned())
}

fn summary(Summary { conclusion, steps, cites, tests }: &Summary) -> (String, Vec<String>) {
    let listed =
        tests.iter().map(|test| format!("the test {} leaves {}", test.test, test.children.join(" or ")));
    let details = listed.chain(cites.iter().map(heading)).chain(more(steps - cites.len(), "step"));
    (format!("{conclusion} rests on {}", counted(steps, "step")), details.collect())
}

fn more(count: usize, noun: &str) -> Option<String> {
    (count > 0).then(|| format!("and {}", counted(count, &format!("more {noun}"))))
}
