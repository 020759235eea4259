//! Seeded random strategies that use every `yes` rule on top of every other, each accepted by the verifier.

use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_engine::model::stars::slot_widths;
use qgt_engine::model::{Budget, Part, Pick, State, mass, words};
use qgt_engine::proof::{Conclusion, Step, StepId, Strategy, Subject, Test, Verdict};
use qgt_engine::search::{Engine, Settings};

use crate::formats::certificate;
use crate::formats::notation::Population;
use crate::strategy::simulation::simulate;
use crate::strategy::{Playbook, pairs};

const MAX_PAIRS: u128 = 400;
const MAX_WRITTEN_BUDGET: Budget = 9;

pub fn engine() -> Engine {
    Engine::new(Arc::default(), Arc::default(), Settings { threads: 1, ..Settings::default() })
}

/// The strategy of one step, after the verifier has accepted it.
pub fn verified(engine: &Engine, step: StepId) -> Playbook {
    let certificate = engine.ledger().certificate(vec![Conclusion::Claim(step)]);
    let bytes = certificate::to_bytes(&certificate, None).unwrap();
    let checked = crate::certify::check("the example", &bytes[..], &Control::default());
    assert!(checked.is_ok(), "{checked:?}\n{}", String::from_utf8_lossy(&bytes));
    Playbook::choose(certificate, None).unwrap()
}

pub fn playbooks(seed: u64, count: usize) -> Vec<Playbook> {
    let mut maker = Maker { engine: engine(), random: Rng::with_seed(seed), made: Vec::new() };
    while maker.made.len() < count {
        let rule = maker.made.len().min(8 + maker.random.usize(..8)) % 8;
        let step = match rule {
            0 => Some(maker.searched_clique()),
            1 => Some(maker.searched_state(1)),
            2 => Some(maker.searched_state(3)),
            3 => Some(maker.slots()),
            4 => maker.blocks(),
            5 => maker.within_or_map(),
            6 => maker.test(),
            _ => Some(maker.random_graph()),
        };
        let is_small = |&id: &StepId| {
            let (budget, subject) = maker.statement(id);
            budget <= MAX_WRITTEN_BUDGET && (1..=MAX_PAIRS).contains(&Population::from(&subject).mass())
        };
        maker.made.extend(step.filter(is_small).into_iter().collect_vec());
    }
    maker.made.iter().map(|&step| verified(&maker.engine, step)).collect()
}

fn first_strategy(decide: impl FnMut(Budget) -> Verdict) -> StepId {
    (0..).map(decide).find(|found| found.solvable).unwrap().step
}

struct Maker {
    engine: Engine,
    random: Rng,
    made: Vec<StepId>,
}

impl Maker {
    fn push(&self, budget: Budget, subject: Subject, by: Strategy) -> StepId {
        self.engine.ledger().push(Step::Solvable { budget, subject, by })
    }

    fn statement(&self, id: StepId) -> (Budget, Subject) {
        let step = self.engine.ledger().get(id);
        (step.level(), step.subject().unwrap().clone())
    }

    fn earlier(&mut self, suits: impl Fn(&Subject) -> bool) -> Option<(StepId, Budget, Subject)> {
        let fitting = self.made.iter().copied().filter(|&id| suits(&self.statement(id).1)).collect_vec();
        let id = self.random.choice(fitting)?;
        let (budget, subject) = self.statement(id);
        Some((id, budget, subject))
    }

    /// The same part half of the time, else a smaller one.
    fn shrunk(&mut self, n: u32, m: u32) -> Part {
        let [n, m] = if self.random.bool() {
            [n, m]
        } else {
            [n, m].map(|shore| self.random.u32(shore.div_ceil(2)..=shore))
        };
        Part::new(n, m).unwrap()
    }

    /// Often with as many units as the budget can hold.
    fn with_units(&mut self, mut parts: Vec<Part>, budget: Budget) -> Vec<Part> {
        let spare = (words(budget) - mass(&parts)).min(60) as usize;
        parts.extend(vec![Part::UNIT; [0, spare.min(2), spare][self.random.usize(..3)]]);
        parts
    }

    fn searched_clique(&mut self) -> StepId {
        let items = self.random.u32(2..=22);
        first_strategy(|budget| self.engine.decide_clique(items, budget).unwrap())
    }

    fn searched_state(&mut self, parts: usize) -> StepId {
        let state: State =
            (0..parts).filter_map(|_| Part::new(self.random.u32(1..=7), self.random.u32(1..=4))).collect();
        first_strategy(|budget| self.engine.decide(&state, budget).unwrap())
    }

    /// Every slot is shared out to the last leaf.
    fn slots(&mut self) -> StepId {
        let budget = self.random.u32(1..=4);
        let mut stars = Vec::new();
        for (slot, mut room) in (0..).zip(slot_widths(budget).map(|width| width as u32)) {
            while room > 0 {
                let n = self.random.u32(1..=room);
                stars.push((Part { n, m: 1 }, slot));
                room -= n;
            }
        }
        self.random.shuffle(&mut stars);
        let (parts, slots) = stars.into_iter().unzip();
        self.push(budget, Subject::Parts(parts), Strategy::Slots(slots))
    }

    fn blocks(&mut self) -> Option<StepId> {
        let mut factor = || self.earlier(|subject| subject.single_part().is_some());
        let ((outer, first, coarse), (inner, second, fine)) = (factor()?, factor()?);
        let (Part { n, m }, Part { n: a, m: b }) = (coarse.single_part()?, fine.single_part()?);
        let part = if self.random.bool() { self.shrunk(n * a, m * b) } else { self.shrunk(n * b, m * a) };
        Some(self.push(first + second, Subject::Parts(vec![part]), Strategy::Blocks { outer, inner }))
    }

    fn within_or_map(&mut self) -> Option<StepId> {
        let (id, budget, subject) = self.earlier(|_| true)?;
        let parts = match subject {
            _ if self.random.bool() => return Some(self.map(id, budget, &subject)),
            Subject::Graph(mut edges) => {
                edges.retain(|_| self.random.u8(..4) > 0);
                return Some(self.push(budget, Subject::Graph(edges), Strategy::Within(id)));
            }
            Subject::Clique(items) => {
                let shores = std::iter::repeat_with(|| self.random.u32(1..=items / 2).min(6)).tuples();
                let mut left = items;
                let fitting = shores
                    .take_while(|&(n, m)| left.checked_sub(n + m).inspect(|&rest| left = rest).is_some());
                fitting.filter_map(|(n, m)| Part::new(n, m)).collect()
            }
            Subject::Parts(parts) => parts.iter().map(|part| self.shrunk(part.n, part.m)).collect(),
        };
        let parts = self.with_units(parts, budget);
        Some(self.push(budget, Subject::Parts(parts), Strategy::Within(id)))
    }

    /// A graph with two copies of each vertex of the subject, numbered at random.
    fn map(&mut self, onto: StepId, budget: Budget, subject: &Subject) -> StepId {
        let population = Population::from(subject);
        let mut numbers = (0..2 * population.items() as u32).collect_vec();
        self.random.shuffle(&mut numbers);
        let mut copy = |item: u64| numbers[2 * item as usize + self.random.usize(..2)];
        let edges = pairs::all(&population)
            .map(|pair| pair.map(&mut copy))
            .map(|[u, v]| (u.min(v), u.max(v)))
            .collect_vec();
        let used = Subject::Graph(edges.clone()).vertices() as usize;
        let vertices = (0..)
            .zip(numbers)
            .sorted_by_key(|&(_, number)| number)
            .map(|(copy, _)| copy / 2)
            .take(used)
            .collect();
        self.push(budget, Subject::Graph(edges), Strategy::Map { onto, vertices })
    }

    /// Three earlier states side by side, each sent whole to one outcome, with units that no child step has.
    fn test(&mut self) -> Option<StepId> {
        let mut state = || self.earlier(|subject| matches!(subject, Subject::Parts(_)));
        let children = [state()?, state()?, state()?];
        let budget = children.iter().map(|child| child.1).max()?;
        let mut cut = Vec::new();
        for ((.., subject), [a, b]) in children.iter().zip([[0, 0], [0, 1], [1, 1]]) {
            let Subject::Parts(parts) = subject else { return None };
            let parts = parts.iter().map(|part| self.shrunk(part.n, part.m)).collect();
            cut.extend(
                self.with_units(parts, budget)
                    .into_iter()
                    .map(|part| (part, Pick { a: a * part.n, b: b * part.m })),
            );
        }
        self.random.shuffle(&mut cut);
        let (parts, picks) = cut.into_iter().unzip();
        let by = Strategy::Test { test: Test::Cut(picks), children: children.map(|child| child.0) };
        Some(self.push(budget + 1, Subject::Parts(parts), by))
    }

    fn random_graph(&mut self) -> StepId {
        let edges = (0..7).array_combinations().filter(|_| self.random.bool()).map(|[u, v]| (u, v)).collect();
        self.by_random_tests(edges)
    }

    /// Some of the tests tell nothing.
    fn by_random_tests(&mut self, edges: Vec<(u32, u32)>) -> StepId {
        if edges.len() <= 1 {
            return self.push(0, Subject::Graph(edges), Strategy::Edge);
        }
        let pool =
            edges.iter().flat_map(|&(u, v)| [u, v]).unique().filter(|_| self.random.bool()).collect_vec();
        let count = |(u, v): &(u32, u32)| usize::from(pool.contains(u)) + usize::from(pool.contains(v));
        let children = [0, 1, 2].map(|outcome| {
            self.by_random_tests(edges.iter().copied().filter(|edge| count(edge) == outcome).collect())
        });
        let budget = 1 + children.iter().map(|&child| self.statement(child).0).max().unwrap();
        self.push(budget, Subject::Graph(edges), Strategy::Test { test: Test::Vertices(pool), children })
    }
}

/// Plays a strategy against `count` random pairs, and returns how many it identified.
pub fn identified_in_sample(playbook: &Playbook, count: usize) -> u64 {
    simulate(playbook, Some(count), &Control::default()).unwrap().pairs
}
