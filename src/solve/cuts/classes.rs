//! The first tests of a clique or a state, and their classes under symmetry.
//!
//! `docs/certificates.md` defines a class, its leader and its size. Every subject here is in canonical order,
//! so that equal parts form runs, and every test suits its subject.

use std::ops::{ControlFlow, Range};

use itertools::Itertools;
use num_bigint::BigUint;
use qgt_engine::control::{Control, Stop};
use qgt_engine::model::{Outcome, Part, Pick};
use qgt_engine::proof::{Subject, Test};

/// A walk checks the limits once in this many choices.
const CHOICES_PER_CHECK: u64 = 1 << 14;

/// The number of first tests, with no symmetry taken out.
pub fn number_of_tests(subject: &Subject) -> BigUint {
    match subject {
        Subject::Parts(parts) => parts.iter().map(|part| (part.n + 1) as u64 * (part.m + 1) as u64).product(),
        _ => (subject.vertices() + 1).into(),
    }
}

/// The number of their classes. Complementing pairs off the tidy cuts, apart from those that it fixes.
pub fn number_of_classes(subject: &Subject) -> BigUint {
    let Subject::Parts(parts) = subject else { return (subject.vertices() / 2 + 1).into() };
    let (mut tidy, mut fixed) = (BigUint::from(1u8), BigUint::from(1u8));
    for (copies, &Part { n, m }) in parts.iter().dedup_with_count() {
        let (n, m) = (u64::from(n), u64::from(m));
        let (options, fixed_options) = match n == m {
            true => ((n + 1) * (n + 2) / 2, n / 2 + 1),
            false => ((n + 1) * (m + 1), u64::from(n % 2 == 0 && m % 2 == 0)),
        };
        tidy *= &multisets(options, copies)[copies];
        // A fixed run takes an option and its complement equally often.
        let pairs = multisets((options - fixed_options) / 2, copies / 2);
        let singles = multisets(fixed_options, copies);
        fixed *= pairs
            .iter()
            .enumerate()
            .map(|(taken, ways)| ways * &singles[copies - 2 * taken])
            .sum::<BigUint>();
    }
    (tidy + fixed) / 2u8
}

/// For each size up to `most`, the number of multisets of so many `kinds`.
fn multisets(kinds: u64, most: usize) -> Vec<BigUint> {
    let mut ways = vec![BigUint::from(1u8)];
    for size in 0..most as u64 {
        ways.push(&ways[size as usize] * (kinds + size) / (size + 1));
    }
    ways
}

/// The test that stands for the class of this one.
pub fn leader(subject: &Subject, test: &Test) -> Test {
    match (subject, test) {
        (Subject::Parts(parts), Test::Cut(cut)) => Test::Cut(tidy(parts, cut).min(mirrored(parts, cut))),
        (&Subject::Clique(items), &Test::Items(taken)) => Test::Items(taken.max(items - taken)),
        _ => test.clone(),
    }
}

/// The number of tests in the class of a leader.
pub fn size(subject: &Subject, leader: &Test) -> BigUint {
    let (Subject::Parts(parts), Test::Cut(cut)) = (subject, leader) else {
        return members(subject, leader, 2).len().into();
    };
    let mut size = BigUint::from(1 + u8::from(mirrored(parts, cut) != *cut));
    for run in runs(parts) {
        let (is_square, mut placed) = (parts[run.start].n == parts[run.start].m, 0usize);
        for (times, pick) in cut[run].iter().dedup_with_count() {
            for time in 1..=times {
                placed += 1;
                size = size * placed / time * (1 + u8::from(is_square && pick.a != pick.b));
            }
        }
    }
    size
}

/// Up to `most` tests of the class of a leader, itself first.
pub fn members(subject: &Subject, leader: &Test, most: usize) -> Vec<Test> {
    match (subject, leader) {
        (Subject::Parts(parts), Test::Cut(cut)) => {
            let mut found = Vec::new();
            for half in [cut.clone(), mirrored(parts, cut)].into_iter().dedup() {
                let mut unplaced = half.into_iter().map(Some).collect_vec();
                arrange(parts, &mut unplaced, &mut Vec::new(), &mut found, most);
            }
            found
        }
        (&Subject::Clique(items), &Test::Items(taken)) => {
            [taken, items - taken].into_iter().dedup().map(Test::Items).take(most).collect()
        }
        _ => Vec::new(),
    }
}

/// Completes `cut` in every way with the picks of a tidy cut that are still `unplaced`, each within its run.
fn arrange(
    parts: &[Part],
    unplaced: &mut [Option<Pick>],
    cut: &mut Vec<Pick>,
    found: &mut Vec<Test>,
    most: usize,
) {
    let Some(&part) = parts.get(cut.len()) else {
        return found.extend((found.len() < most).then(|| Test::Cut(cut.clone())));
    };
    let mut tried = None;
    for place in parts.iter().positions(|&other| other == part) {
        let Some(pick) = unplaced[place].filter(|&pick| Some(pick) != tried && found.len() < most) else {
            continue;
        };
        (tried, unplaced[place]) = (Some(pick), None);
        let swapped = (part.n == part.m && pick.a != pick.b).then_some(Pick { a: pick.b, b: pick.a });
        for turned in [pick].into_iter().chain(swapped) {
            cut.push(turned);
            arrange(parts, unplaced, cut, found, most);
            cut.pop();
        }
        unplaced[place] = Some(pick);
    }
}

fn runs(parts: &[Part]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    parts.chunk_by(|x, y| x == y).map(move |run| {
        end += run.len();
        end - run.len()..end
    })
}

fn tidy(parts: &[Part], cut: &[Pick]) -> Vec<Pick> {
    let turn = |(part, &Pick { a, b }): (&Part, &Pick)| match part.n == part.m {
        true => Pick { a: a.max(b), b: a.min(b) },
        false => Pick { a, b },
    };
    let mut cut = parts.iter().zip(cut).map(turn).collect_vec();
    runs(parts).for_each(|run| cut[run].sort_unstable());
    cut
}

/// The tidy form of the complement.
fn mirrored(parts: &[Part], cut: &[Pick]) -> Vec<Pick> {
    tidy(parts, &parts.iter().zip(cut).map(|(&part, pick)| pick.complement(part)).collect_vec())
}

/// Goes through first tests in rising order.
pub struct Walk<'a> {
    /// Whether to visit only the leader of each class.
    pub only_leaders: bool,
    /// Tests that leave a child of more pairs are passed over.
    pub room: u128,
    /// The limits of the run.
    pub control: &'a Control,
}

/// Ends a walk early: with a stop, or because the visitor has seen enough.
type Flow = ControlFlow<Option<Stop>>;

impl Walk<'_> {
    /// Calls `visit` until it returns false. Returns whether the walk came to its end.
    pub fn through(&self, subject: &Subject, mut visit: impl FnMut(Test) -> bool) -> Result<bool, Stop> {
        let Subject::Parts(parts) = subject else {
            let items = subject.vertices() as u32;
            let tests = (if self.only_leaders { items.div_ceil(2) } else { 0 }..=items).map(Test::Items);
            let fits =
                |test: &Test| Outcome::ALL.iter().all(|&at| subject.child(test, at).mass() <= self.room);
            return Ok(tests.filter(fits).all(visit));
        };
        match self.extend(parts, &mut Vec::new(), [0; 3], &mut 0, &mut visit) {
            Flow::Continue(()) => Ok(true),
            Flow::Break(stop) => stop.map_or(Ok(false), Err),
        }
    }

    /// `masses` are those of the children so far, by outcome.
    fn extend(
        &self,
        parts: &[Part],
        cut: &mut Vec<Pick>,
        masses: [u128; 3],
        choices: &mut u64,
        visit: &mut impl FnMut(Test) -> bool,
    ) -> Flow {
        let Some(&part) = parts.get(cut.len()) else {
            let goes_on = self.only_leaders && mirrored(parts, cut) < *cut || visit(Test::Cut(cut.clone()));
            return if goes_on { Flow::Continue(()) } else { Flow::Break(None) };
        };
        let before = cut.last().filter(|_| self.only_leaders && parts[cut.len() - 1] == part);
        let least = before.copied().unwrap_or_default();
        for a in least.a..=part.n {
            let widest = if self.only_leaders && part.n == part.m { a } else { part.m };
            for b in if a == least.a { least.b } else { 0 }..=widest {
                *choices += 1;
                if choices.is_multiple_of(CHOICES_PER_CHECK)
                    && let Err(stop) = self.control.check()
                {
                    return Flow::Break(Some(stop));
                }
                let zero = u128::from(part.n - a) * u128::from(part.m - b);
                let two = u128::from(a) * u128::from(b);
                let masses =
                    [masses[0] + zero, masses[1] + u128::from(part.mass()) - zero - two, masses[2] + two];
                if masses[0].max(masses[1]).max(masses[2]) <= self.room {
                    cut.push(Pick { a, b });
                    self.extend(parts, cut, masses, choices, visit)?;
                    cut.pop();
                }
            }
        }
        Flow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use qgt_engine::model::State;

    use super::*;

    fn walked(subject: &Subject, only_leaders: bool) -> Vec<Test> {
        let (mut tests, control) = (Vec::new(), &Control::default());
        let visit = |test| {
            tests.push(test);
            true
        };
        assert_eq!(Walk { only_leaders, room: u128::MAX, control }.through(subject, visit), Ok(true));
        tests
    }

    #[test]
    fn the_classes_divide_the_tests_and_have_the_sizes_computed() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut subjects = Vec::from_iter((0..6).map(Subject::Clique));
        for _ in 0..40 {
            let kinds = [(); 2].map(|()| Part::new(random.u32(1..=4), random.u32(1..=2)).unwrap());
            subjects
                .push(State::from_iter((0..random.usize(1..=3)).map(|_| kinds[random.usize(..2)])).into());
        }
        for subject in &subjects {
            let (tests, leaders) = (walked(subject, false), walked(subject, true));
            assert_eq!(number_of_tests(subject), tests.len().into(), "{subject}");
            assert_eq!(number_of_classes(subject), leaders.len().into(), "{subject}");
            let mut united = Vec::new();
            for first in &leaders {
                let class = members(subject, first, usize::MAX);
                assert_eq!(size(subject, first), class.len().into(), "{subject}: {first}");
                assert!(class.iter().all(|test| leader(subject, test) == *first), "{subject}: {first}");
                united.extend(class);
            }
            united.sort();
            assert_eq!(united, tests, "{subject}");
        }
    }
}
