//! What `play` says to someone at the bench.

use itertools::Itertools;
use qgt_engine::proof::Subject;

use super::dialogue::Dialogue;
use super::input::Input;
use crate::cli::console;
use crate::error::Result;
use crate::formats::words::{counted, excerpt};
use crate::strategy::screen::{Protocol, Purpose, Refusal, Rules, Screening, Test};
use crate::strategy::{Playbook, Pool};

const LINE_WIDTH: usize = 78;
/// The offer of a confirming pool lists it only if that takes so few entries.
const MOST_OFFERED_ENTRIES: usize = 24;

/// Whole sentences.
pub struct Person {
    /// Where the item names come from.
    pub origin: Option<String>,
    /// Whether to show the answers, as a terminal would.
    pub echo: bool,
    /// Whether to say what can be typed.
    pub is_typing: bool,
}

/// What can be typed at the prompt.
pub fn help(rules: Rules) -> String {
    let counts = if rules.any_count { "" } else { "0, 1 or 2 for " };
    format!(
        "type {counts}the number of defectives in the pool, `undo` to take back an answer, or `quit` to stop"
    )
}

impl Dialogue for Person {
    fn greet(&self, screening: &Screening) -> Result<()> {
        let playbook = screening.protocol.playbook;
        let (items, pairs) =
            (counted(playbook.population.items(), "item"), counted(playbook.population.mass(), "pair"));
        console::line(format_args!("Verified strategy for {}: {items}, {pairs}.", playbook.title()))?;
        self.origin.iter().try_for_each(|origin| console::line(format_args!("Names are from {origin}.")))?;
        playbook.notes.iter().try_for_each(|note| console::line(format_args!("Note: {note}")))?;
        if playbook.has_separate_wells() {
            let placed =
                |item| format!("{} {}", playbook.well(item).unwrap_or_default(), playbook.names.entry(item));
            let items = (0..playbook.population.items()).map(placed).collect();
            console::line(format_args!("Wells and their items:\n{}", wrapped(items, ",", "  ")))?;
        }
        costs(screening.protocol).iter().try_for_each(|cost| console::line(sentences(cost)))?;
        if let Some(log) = screening.log() {
            let (log, answers) = (log.path.display(), counted(screening.answers().len(), "answer"));
            console::line(format_args!("The log {log} keeps this strategy, and has {answers} so far."))?;
        }
        let help = sentences(&format!("after each test, {}", help(screening.protocol.rules)));
        if self.is_typing { console::line(help) } else { Ok(()) }
    }

    fn test(&self, screening: &Screening, test: &Test) -> Result<()> {
        let (search, answers, playbook) =
            (screening.search(), screening.answers(), screening.protocol.playbook);
        let limit =
            search.total().map(|_| format!(" of at most {}", search.most_tests())).unwrap_or_default();
        let purpose = match (test.purpose, search.pairs()) {
            (Purpose::Count, _) => "counting the defectives".to_owned(),
            (Purpose::Search, Some(pairs)) => format!("{pairs} pairs left"),
            (Purpose::Search, None) => {
                format!("{} in all", counted(search.total().unwrap_or(0), "defective"))
            }
            (Purpose::ConfirmNamed, _) => "to confirm that these are defective".to_owned(),
            (Purpose::ConfirmRest, _) => "to confirm that these are clean".to_owned(),
        };
        let so_far = if answers.is_empty() {
            String::new()
        } else {
            format!("; answers so far: {}", answers.iter().join(","))
        };
        console::line(format_args!(
            "\nTest {}{limit} ({purpose}{so_far})\nPool {}:\n{}",
            answers.len() + 1,
            counted(test.pool.size(), "item"),
            wrapped(playbook.names.entries(&test.pool), ",", "  "),
        ))?;
        let ranges = playbook.well_ranges(&test.pool);
        ranges.map_or(Ok(()), |ranges| console::line(format_args!("Wells:\n{}", wrapped(ranges, ",", "  "))))
    }

    fn prompt(&self, test: &Test) -> Result<()> {
        console::stream(|out| write!(out, "Defectives in the pool [{}]: ", test.possible.written("/", "-")))
    }

    fn heard(&self, line: Option<&str>) -> Result<()> {
        if self.echo || line.is_none() { console::line(excerpt(line.unwrap_or_default())) } else { Ok(()) }
    }

    fn refuse(&self, _: &Screening, refusal: &Refusal) -> Result<()> {
        console::line(sentences(&refusal.cause))?;
        refusal.advice.iter().try_for_each(|advice| console::line(sentences(advice)))
    }

    /// The names come last, where scripts look for them.
    fn found(&self, screening: &Screening, found: &Pool) -> Result<()> {
        let Protocol { playbook, rules, .. } = *screening.protocol;
        if rules.confirm {
            console::line(format_args!("\nFound and confirmed after {}.", tests_made(screening)))?;
        } else {
            console::line(format_args!(
                "\nFound after {}.\n{}",
                tests_made(screening),
                offer(screening, found)
            ))?;
        }
        let names = listed(found.items().map(|item| playbook.names.entry(item)));
        let wells = listed(found.items().filter_map(|item| playbook.well(item)));
        let (named, placed) = match found.size() {
            0 => return console::line("No item is defective."),
            1 => (format!("The defective item is {names}."), format!("It is in well {wells}.")),
            _ => (format!("The defective items are {names}."), format!("They are in wells {wells}.")),
        };
        console::line(named)?;
        if playbook.has_separate_wells() { console::line(placed) } else { Ok(()) }
    }

    fn inconsistent(&self, screening: &Screening, reason: &str) -> Result<()> {
        console::line(format_args!(
            "\nInconsistent after {}. No item is named.\n{}\n{}",
            tests_made(screening),
            sentences(reason),
            sentences(screening.search().advice())
        ))
    }

    /// A terminal is asked. A pipe may stay open for ever, so only a line that has already come is read.
    fn takes_back(&self, input: &mut Input) -> Result<bool> {
        if self.echo {
            return Ok(
                input.has_more() && matches!(input.line(), Ok(Some(line)) if line == "u" || line == "undo")
            );
        }
        loop {
            console::stream(|out| {
                write!(out, "Press Enter to finish, or type `undo` if the last answer was wrong: ")
            })?;
            let line = input.line()?;
            self.heard(line.as_deref())?;
            match line.as_deref() {
                Some("u" | "undo") => return Ok(true),
                None | Some("" | "q" | "quit" | "exit") => return Ok(false),
                Some(_) => {}
            }
        }
    }

    fn paused(&self, screening: &Screening) -> Result<()> {
        match (screening.answers().iter().join(",").as_str(), screening.log()) {
            ("", _) => console::line("Stopped before the first answer."),
            (_, Some(log)) => console::line(format_args!(
                "Stopped. The answers are in {}: to resume, run the command again with that log.",
                log.path.display()
            )),
            (answers, None) => console::line(format_args!(
                "Stopped. To resume, run the same command with --answers {answers}"
            )),
        }
    }
}

/// What the rules cost, said before the first test.
fn costs(protocol: &Protocol) -> Vec<String> {
    let Protocol { playbook, rules, .. } = *protocol;
    let cap = rules.max_pool.map(|cap| format!("no pool has more than {}", counted(cap, "item")));
    if !rules.any_count {
        let (all, confirming) = (protocol.worst_case(2), protocol.confirming_tests(2));
        let search = counted(all - confirming, "test");
        let cap = cap.map(|cap| {
            format!("{cap}, so the search takes at most {search}, against {} with no cap", playbook.budget)
        });
        let confirm = format!(
            "confirming the result takes {}, for at most {all} in all",
            counted(confirming, "more test")
        );
        return cap.into_iter().chain(rules.confirm.then_some(confirm)).collect();
    }
    let worst_cases = protocol.worst_cases();
    let counting = format!(
        "the defectives are counted first. Finding {} of them takes at most {} tests{}",
        listed((0..worst_cases.len()).map(|count| count.to_string())),
        listed(worst_cases.iter().map(u64::to_string)),
        if rules.confirm { ", with those that confirm the result" } else { "" },
    );
    let unassumed = (!matches!(playbook.population.subject(), Subject::Clique(_))).then(|| {
        let items = playbook.population.items();
        format!("any items may be defective, and not just the candidate pairs. Playing K{items} may take fewer tests")
    });
    cap.into_iter().chain([counting]).chain(unassumed).collect()
}

/// What a result that is not confirmed rests on, and the two pools that would check it.
fn offer(screening: &Screening, found: &Pool) -> String {
    let Protocol { playbook, rules, .. } = *screening.protocol;
    let assumed = match playbook.population.subject() {
        _ if rules.any_count => "",
        Subject::Clique(_) => "exactly two items are defective and that ",
        _ => "the defectives are exactly one of the candidate pairs and that ",
    };
    let rest = Pool::from(0..playbook.population.items()).without(found);
    let pieces = rules.max_pool.map(|cap| format!(", in pieces of at most {}", counted(cap, "item")));
    let introduction = sentences(&format!(
        "this assumes that {assumed}every answer was right. If not, the result may be wrong. To check it, as --confirm \
         does, test the following{}",
        pieces.unwrap_or_default()
    ));
    let other = if found.is_empty() { "all" } else { "the other" };
    let pools = [
        (found, format!("the {}", counted(found.size(), "named item")), found.size()),
        (&rest, format!("{other} {}", counted(rest.size(), "item")), 0),
    ];
    let pools = pools.into_iter().filter(|(pool, ..)| !pool.is_empty());
    let lines = pools.map(|(pool, called, count)| offered_pool(playbook, pool, &called, count));
    std::iter::once(introduction).chain(lines).join("\n")
}

fn offered_pool(playbook: &Playbook, pool: &Pool, called: &str, count: u64) -> String {
    let (entries, line) = (playbook.brief(pool), format!("  A pool of {called} must give {count}"));
    if entries.len() > MOST_OFFERED_ENTRIES {
        line + "."
    } else {
        format!("{line}:\n{}", wrapped(entries, ",", "    "))
    }
}

/// `3 tests (answers: 1,0,1)`.
fn tests_made(screening: &Screening) -> String {
    match screening.answers() {
        [] => counted(0, "test"),
        answers => format!("{} (answers: {})", counted(answers.len(), "test"), answers.iter().join(",")),
    }
}

/// `a, b and c`.
fn listed(entries: impl Iterator<Item = String>) -> String {
    match &entries.collect_vec()[..] {
        [earlier @ .., last] if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
        few => few.concat(),
    }
}

/// A message with a capital and a full stop, in lines that fit a terminal.
fn sentences(message: &str) -> String {
    let mut letters = message.chars();
    let text = format!("{}{}.", letters.next().unwrap_or(' ').to_uppercase(), letters.as_str());
    wrapped(text.split(' ').map(str::to_owned).collect(), "", "")
}

fn wrapped(entries: Vec<String>, separator: &str, indent: &str) -> String {
    let (mut text, mut column) = (indent.to_owned(), indent.len());
    for (index, entry) in entries.iter().enumerate() {
        let width = entry.chars().count() + separator.len() + 1;
        if index > 0 && column + width > LINE_WIDTH {
            text.extend([separator, "\n", indent]);
            column = indent.len();
        } else if index > 0 {
            text.extend([separator, " "]);
        }
        text += entry;
        column += width;
    }
    text
}
