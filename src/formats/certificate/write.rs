//! From typed steps to records. Parts, hints and mixes keep the order that they are given in.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};

use itertools::Itertools;
use qgt_engine::proof::{
    Certificate, Conclusion, GoodTests, Hint, Mix, Recipe, Refutation, Step, StepId, Strategy, Subject,
};

use super::HEADER;

/// Writes the text of a certificate, in the earliest version of the format that has all its rules.
pub fn write(certificate: &Certificate, out: &mut impl Write) -> io::Result<()> {
    let Certificate { steps, limits, names, conclusions } = certificate;
    let lists_tests = conclusions.iter().any(|conclusion| matches!(conclusion, Conclusion::Good(_)));
    let version = if lists_tests { 3 } else { 1 + u8::from(steps.iter().any(Step::is_given)) };
    writeln!(out, "{HEADER} {version}")?;
    if !names.is_empty() {
        writeln!(out, "names {}", names.iter().map(|name| escaped(name)).format(" "))?;
    }
    let mut pending = limits.iter().peekable();
    for index in 0..=steps.len() {
        while let Some(limits) = pending.next_if(|limits| limits.before <= index) {
            writeln!(out, "limits {}{}", limits.level, Ids(&limits.cites))?;
        }
        if let Some(step) = steps.get(index) {
            writeln!(out, "{}", StepText(StepId(index as u32), step))?;
        }
    }
    for conclusion in conclusions {
        match conclusion {
            Conclusion::Claim(id) => writeln!(out, "claim {}", Id(id))?,
            Conclusion::Frontier { budget, first, last, cites } => {
                let last = last.map_or("all".to_owned(), |last| last.to_string());
                writeln!(out, "frontier {budget} {first} {last}{}", Ids(cites))?;
            }
            Conclusion::Threshold { budget, cites } => writeln!(out, "threshold {budget}{}", Ids(cites))?,
            Conclusion::Good(good) => writeln!(out, "{}", GoodText(good))?,
        }
    }
    writeln!(out, "end {}", usize::from(!names.is_empty()) + limits.len() + steps.len() + conclusions.len())
}

/// The record of one step, without its line break.
pub struct StepText<'a>(pub StepId, pub &'a Step);

impl Display for StepText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} ", Id(&self.0))?;
        match self.1 {
            Step::Solvable { budget, subject, by } => {
                write!(f, "yes {budget} {} ", SubjectText(subject))?;
                strategy(f, by)
            }
            Step::Unsolvable { budget, subject, by } => {
                write!(f, "no {budget} {} ", SubjectText(subject))?;
                refutation(f, by)
            }
            Step::Price { level, recipe: Recipe::Stars(cut) } => write!(f, "price {level} stars {cut}"),
            Step::Price { level, recipe: Recipe::Table(prices) } => {
                write!(f, "price {level} table ")?;
                list(f, ",", prices, |f, (part, price)| write!(f, "{part}={price}"))
            }
            Step::Price { level, recipe: Recipe::Split { pure, mixed } } => {
                write!(f, "price {level} split {} {}", MixText(pure), MixText(mixed))
            }
        }
    }
}

fn strategy(f: &mut Formatter<'_>, by: &Strategy) -> fmt::Result {
    match by {
        Strategy::Given => f.write_str("given"),
        Strategy::Edge => f.write_str("edge"),
        Strategy::Within(id) => write!(f, "within {}", Id(id)),
        Strategy::Test { test, children } => {
            write!(f, "test {test}{}", Ids(children))
        }
        Strategy::Slots(slots) => f.write_str("slots ").and_then(|()| commas(f, slots)),
        Strategy::Blocks { outer, inner } => write!(f, "blocks {} {}", Id(outer), Id(inner)),
        Strategy::Map { onto, vertices } => write!(f, "map {} ", Id(onto)).and_then(|()| commas(f, vertices)),
    }
}

fn refutation(f: &mut Formatter<'_>, by: &Refutation) -> fmt::Result {
    match by {
        Refutation::Given => f.write_str("given"),
        Refutation::Mass => f.write_str("mass"),
        Refutation::Stars => f.write_str("stars"),
        Refutation::Price(id) => write!(f, "price {}", Id(id)),
        Refutation::Contains(id) => write!(f, "contains {}", Id(id)),
        Refutation::Cuts(hints) => {
            f.write_str("cuts")?;
            hints.iter().try_for_each(|written| hint(f, written))
        }
        Refutation::Induction(ids) => write!(f, "induction{}", Ids(ids)),
        Refutation::Subsets(ids) => write!(f, "subsets{}", Ids(ids)),
        Refutation::Map { from, vertices } => {
            write!(f, "map {} ", Id(from)).and_then(|()| commas(f, vertices))
        }
    }
}

/// With a space before it.
fn hint(f: &mut Formatter<'_>, hint: &Hint) -> fmt::Result {
    match hint {
        Hint::Inequality(mixes) => write!(f, " {}", mixes.iter().map(MixText).format("/")),
        Hint::Split(id) => write!(f, " s{}", Id(id)),
        Hint::Mixed(id) => write!(f, " m{}", Id(id)),
        Hint::Pure(id) => write!(f, " p{}", Id(id)),
        Hint::Refuted(id) => write!(f, " n{}", Id(id)),
    }
}

struct GoodText<'a>(&'a GoodTests);

impl Display for GoodText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let GoodTests { budget, subject, leaders, hints } = self.0;
        write!(f, "good {budget} {} {}", SubjectText(subject), leaders.len())?;
        leaders.iter().try_for_each(|(test, children)| write!(f, " {test}{}", Ids(children)))?;
        hints.iter().try_for_each(|written| match (subject, written) {
            (Subject::Clique(_), Hint::Refuted(id)) => write!(f, " {}", Id(id)),
            _ => hint(f, written),
        })
    }
}

struct SubjectText<'a>(&'a Subject);

impl Display for SubjectText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Subject::Clique(items) => write!(f, "K{items}"),
            Subject::Parts(parts) => list(f, ",", parts.iter().dedup_with_count(), |f, run| match run {
                (1, part) => part.fmt(f),
                (count, part) => write!(f, "{part}^{count}"),
            }),
            Subject::Graph(edges) => {
                write!(f, "G{}", edges.iter().format_with(",", |(u, v), put| put(&format_args!("{u}-{v}"))))
            }
        }
    }
}

struct MixText<'a>(&'a Mix);

impl Display for MixText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        list(f, "+", self.0, |f, (weight, id)| write!(f, "{weight}*{}", Id(id)))
    }
}

struct Id<'a>(&'a StepId);

impl Display for Id<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        (u64::from(self.0.0) + 1).fmt(f)
    }
}

/// Each with a space before it.
struct Ids<'a>(&'a [StepId]);

impl Display for Ids<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|id| write!(f, " {}", Id(id)))
    }
}

fn commas(f: &mut Formatter<'_>, items: &[impl Display]) -> fmt::Result {
    list(f, ",", items, |f, item| item.fmt(f))
}

/// An empty list is `-`.
fn list<T>(
    f: &mut Formatter<'_>,
    separator: &str,
    items: impl IntoIterator<Item = T>,
    put: impl Fn(&mut Formatter<'_>, T) -> fmt::Result,
) -> fmt::Result {
    let mut items = items.into_iter();
    let Some(first) = items.next() else { return f.write_str("-") };
    put(f, first)?;
    items.try_for_each(|item| f.write_str(separator).and_then(|()| put(f, item)))
}

fn escaped(name: &str) -> String {
    let escape = |c: char| match c == '%' || c.is_whitespace() || c.is_control() {
        true => c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
        false => c.to_string(),
    };
    name.chars().map(escape).collect()
}
