//! The walk through the cuts, which finds the reasons that a refutation needs and tells them to a scribe.
//!
//! A *branch* has chosen options for some parts. It drops the options of the others that exceed an inequality
//! even with the cheapest option of every other part, and then tries each option of one more part. The reasons
//! for drops are found by taking them back, latest first, since only then is it known which ones were needed.

use std::cmp::Reverse;
use std::io;

use itertools::Itertools;

use super::hints::Hints;
use super::hosts;
use super::scribe::{Scribe, Term};
use crate::{Error, Pair, StopSignal};

/// Returns a cut that escapes the hints, if there is one. If a part has no option, the scribe hears nothing.
pub(super) fn walk(
    hints: &Hints,
    scribe: &mut impl Scribe,
    stop: &StopSignal,
) -> Result<Option<Vec<Pair>>, Error> {
    if !hints.has_cuts() {
        return Ok(None);
    }
    match Walk::new(hints, scribe, stop).refute() {
        Ok(()) => Ok(None),
        Err(Halt::Escaped(cut)) => Ok(Some(cut)),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// Why a walk ends early.
enum Halt {
    Escaped(Vec<Pair>),
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Halt {
        Halt::Failed(error.into())
    }
}

/// Where one part stands in the present branch.
struct Domain {
    /// The open options, and then the dropped ones, latest first.
    options: Vec<usize>,
    /// How many are open.
    open: usize,
    chosen: Option<usize>,
    /// By inequality: the value of the chosen option, or else the least of the open ones.
    least: Vec<u32>,
}

/// How the dropping of options ends.
enum Narrowed {
    /// Even the cheapest options exceed this inequality.
    Exceeded(usize),
    /// This part has no option left.
    Emptied(usize),
    /// Nothing more can be dropped.
    Open,
}

struct Walk<'a, S> {
    hints: &'a Hints,
    scribe: &'a mut S,
    stop: &'a StopSignal,
    /// By option, then by inequality.
    values: Vec<Vec<u32>>,
    parts: Vec<Domain>,
    /// By inequality: the capacity, less the `least` of every part.
    slack: Vec<i64>,
    /// The options chosen, in that order.
    cut: Vec<usize>,
    /// For each batch of drops: the part, and how many options were open before.
    drops: Vec<(usize, usize)>,
    /// By option: it is dropped, and a later clause propagates only if the checker drops it too.
    needed: Vec<bool>,
}

impl<'a, S: Scribe> Walk<'a, S> {
    fn new(hints: &'a Hints, scribe: &'a mut S, stop: &'a StopSignal) -> Walk<'a, S> {
        let (options, inequalities) = (hints.options().len(), &hints.inequalities);
        let row = |option: usize| inequalities.iter().map(|inequality| inequality.values[option]).collect();
        let domain = |part| {
            let options = hints.options_of(part).collect_vec();
            Domain { open: options.len(), options, chosen: None, least: vec![0; inequalities.len()] }
        };
        let mut walk = Walk {
            hints,
            scribe,
            stop,
            values: (0..options).map(row).collect(),
            parts: (0..hints.parts.len()).map(domain).collect(),
            slack: inequalities.iter().map(|inequality| inequality.capacity.into()).collect(),
            cut: Vec::new(),
            drops: Vec::new(),
            needed: vec![false; options],
        };
        (0..hints.parts.len()).for_each(|part| walk.refresh(part));
        walk
    }

    /// Rules out every cut that has the present choices.
    fn refute(&mut self) -> Result<(), Halt> {
        let earlier_drops = self.drops.len();
        self.scribe.open_branch()?;
        let (mut exhausted, mut children) = (None, Vec::new());
        match self.narrow()? {
            Narrowed::Exceeded(inequality) => self.exclude(inequality, None)?,
            Narrowed::Emptied(part) => self.need_dropped(*exhausted.insert(part)),
            Narrowed::Open => {
                let part = self.next_part().ok_or_else(|| Halt::Escaped(self.chosen_cut()))?;
                let explained =
                    if S::EXPLAINS_FIRST { self.explain_drops(earlier_drops)? } else { Vec::new() };
                (exhausted, children) = (Some(part), self.branch(part)?);
                explained.into_iter().for_each(|option| self.needed[option] = false);
            }
        }
        self.undo_drops(earlier_drops)?;
        Ok(self.scribe.close_branch(&self.cut, exhausted, &children)?)
    }

    /// Gives the reasons for all drops but the first `earlier`, and leaves them in force. Returns their options.
    fn explain_drops(&mut self, earlier: usize) -> Result<Vec<usize>, Error> {
        let batches = self.drops[earlier..].to_vec();
        let open = self.parts.iter().map(|domain| domain.open).collect_vec();
        let first_batches = batches.iter().unique_by(|(part, _)| part);
        let dropped = first_batches.flat_map(|&(part, before)| &self.parts[part].options[open[part]..before]);
        let dropped = dropped.copied().collect_vec();
        dropped.iter().for_each(|&option| self.needed[option] = true);
        self.undo_drops(earlier)?;
        // Taking drops back leaves the options in their order, so the counts alone restore them.
        for &(part, _) in batches.iter().unique_by(|(part, _)| part) {
            self.parts[part].open = open[part];
            self.refresh(part);
        }
        self.drops.extend(batches);
        if !dropped.is_empty() {
            self.scribe.conclude_drops(&self.cut, &dropped)?;
        }
        Ok(dropped)
    }

    fn chosen_cut(&self) -> Vec<Pair> {
        self.cut.iter().sorted().map(|&option| self.hints.options()[option].1).collect()
    }

    /// Rules out each open option of one more part. Returns those that took a branch of their own.
    fn branch(&mut self, part: usize) -> Result<Vec<usize>, Halt> {
        let mut children = Vec::new();
        for position in 0..self.parts[part].open {
            self.stop.check()?;
            let option = self.parts[part].options[position];
            self.cut.push(option);
            if let Some((refuted, child)) = self.refuted_child() {
                self.scribe.exclude_holding(refuted, child, &self.cut)?;
            } else {
                self.parts[part].chosen = Some(option);
                self.refresh(part);
                self.refute()?;
                children.push(option);
            }
            self.cut.pop();
        }
        self.parts[part].chosen = None;
        self.refresh(part);
        self.need_dropped(part);
        Ok(children)
    }

    /// Of the parts without a choice, the one with the fewest open options. That makes for fewer branches
    /// than the order written.
    fn next_part(&self) -> Option<usize> {
        let free = (0..self.parts.len()).filter(|&part| self.parts[part].chosen.is_none());
        free.min_by_key(|&part| self.parts[part].open)
    }

    /// A refuted state that the pieces chosen so far hold, and the child that holds it.
    fn refuted_child(&self) -> Option<(usize, usize)> {
        let mut pieces = Vec::new();
        [1, 0, 2].into_iter().find_map(|child| {
            pieces.clear();
            pieces.extend(self.cut.iter().flat_map(|&option| self.hints.pieces(option, child)).zip(0..));
            let mass: u64 = pieces.iter().map(|&((n, m), _)| u64::from(n) * u64::from(m)).sum();
            let found = self.hints.refuted.iter().position(|refuted| {
                refuted.mass <= mass && hosts::place(&refuted.parts, &mut pieces, |_, _: u32| ())
            });
            Some((found?, child))
        })
    }

    /// Drops options, part after part, until nothing changes.
    fn narrow(&mut self) -> Result<Narrowed, Error> {
        let count = self.parts.len();
        // The number of parts in a row that need no further look.
        let (mut settled, mut part) = (0, 0);
        loop {
            if let Some(inequality) = self.slack.iter().position(|&slack| slack < 0) {
                return Ok(Narrowed::Exceeded(inequality));
            }
            loop {
                if settled == count {
                    return Ok(Narrowed::Open);
                }
                part = (part + count - 1) % count;
                settled += 1;
                if self.parts[part].chosen.is_none() && self.drop_excessive(part) {
                    break;
                }
            }
            if self.parts[part].open == 0 {
                return Ok(Narrowed::Emptied(part));
            }
            self.stop.check()?;
            self.refresh(part);
            settled = 1;
        }
    }

    /// Drops the options of a part that exceed its room in some inequality. Returns whether there were any.
    fn drop_excessive(&mut self, part: usize) -> bool {
        let room = self.room(part);
        let domain = &mut self.parts[part];
        let before = domain.open;
        for position in (0..before).rev() {
            let values = &self.values[domain.options[position]];
            // Unlike `any`, a fold is vectorised.
            if values.iter().zip(&room).fold(false, |exceeds, (value, room)| exceeds | (value > room)) {
                domain.open -= 1;
                domain.options.swap(position, domain.open);
            }
        }
        if domain.open < before {
            self.drops.push((part, before));
        }
        domain.open < before
    }

    /// Takes back all drops but the first `earlier`, and gives the reasons for those that were needed.
    fn undo_drops(&mut self, earlier: usize) -> Result<(), Error> {
        for (part, before) in self.drops.split_off(earlier).into_iter().rev() {
            self.stop.check()?;
            self.undo_batch(part, before)?;
        }
        Ok(())
    }

    fn undo_batch(&mut self, part: usize, before: usize) -> io::Result<()> {
        let domain = &mut self.parts[part];
        let dropped = domain.options[domain.open..before].iter().copied();
        let mut left = dropped.filter(|&option| std::mem::take(&mut self.needed[option])).collect_vec();
        domain.open = before;
        self.refresh(part);

        // All is now as it was when they were dropped. Blame the inequality that explains the most, and repeat.
        let room = self.room(part);
        while !left.is_empty() {
            let mut counts = vec![0u32; room.len()];
            for &option in &left {
                for ((count, value), room) in counts.iter_mut().zip(&self.values[option]).zip(&room) {
                    *count += u32::from(value > room);
                }
            }
            let inequality = counts.iter().position_min_by_key(|&count| Reverse(count)).unwrap_or(0);
            let values = &self.hints.inequalities[inequality].values;
            let blamed = left.extract_if(.., |option| values[*option] > room[inequality]).collect_vec();
            self.exclude(inequality, Some((part, &blamed)))?;
        }
        Ok(())
    }

    /// Gives the reason that an inequality is exceeded by the chosen options and the cheapest open ones,
    /// with any of the `dropped` options in place of their part's.
    fn exclude(&mut self, inequality: usize, dropped: Option<(usize, &[usize])>) -> io::Result<()> {
        let values = &self.hints.inequalities[inequality].values;
        let terms = self.parts.iter().enumerate().map(|(part, domain)| match (dropped, domain.chosen) {
            (Some((at, options)), _) if at == part => Term::AnyOf(options),
            (_, Some(option)) => Term::Takes(option),
            (_, None) => {
                // The checker sees that the part costs this much once every cheaper option is gone.
                let (least, options) = (domain.least[inequality], self.hints.options_of(part));
                for (needed, &value) in self.needed[options.clone()].iter_mut().zip(&values[options]) {
                    *needed |= value < least;
                }
                Term::AtLeast(least)
            }
        });
        self.scribe.exclude_sum(inequality, &terms.collect_vec())
    }

    /// Notes that the checker must drop all that the walk has dropped from a part.
    fn need_dropped(&mut self, part: usize) {
        let Domain { options, open, .. } = &self.parts[part];
        options[*open..].iter().for_each(|&option| self.needed[option] = true);
    }

    /// By inequality, the most that a part may cost. Requires that no slack is negative.
    fn room(&self, part: usize) -> Vec<u32> {
        let least = &self.parts[part].least;
        self.slack.iter().zip(least).map(|(&slack, &least)| slack as u32 + least).collect()
    }

    /// Brings a part's `least`, and the slack, up to date.
    fn refresh(&mut self, part: usize) {
        let Domain { options, open, chosen, least } = &mut self.parts[part];
        self.slack.iter_mut().zip(&*least).for_each(|(slack, &least)| *slack += i64::from(least));
        least.fill(u32::MAX);
        for &option in if chosen.is_some() { chosen.as_slice() } else { &options[..*open] } {
            least.iter_mut().zip(&self.values[option]).for_each(|(least, &value)| *least = value.min(*least));
        }
        self.slack.iter_mut().zip(&*least).for_each(|(slack, &least)| *slack -= i64::from(least));
    }
}
