//! Finding any number of defectives, by splitting the items into groups whose counts are known.
//!
//! The work is a stack of tasks in postfix order. Each `Resolve` ends by adding one entry to `waiting`: the part of
//! its group that holds a single defective which is still to be found, if there is such a part. A `Join` makes one
//! entry of two, and searches them together if both have a defective.

use std::ops::Range;

use super::follower::Follower;
use super::question::{Purpose, Test};
use super::tactics::{Move, Tactics, shares};
use crate::strategy::{Item, Pool, Session};

/// Consecutive items, and how many of them are defective.
#[derive(Clone)]
pub struct Group {
    pub items: Range<Item>,
    pub count: u64,
}

impl Group {
    pub fn size(&self) -> u64 {
        size(&self.items)
    }
}

fn size(items: &Range<Item>) -> u64 {
    items.end - items.start
}

/// How a search begins.
#[derive(Clone)]
pub enum Opening {
    /// By counting the defectives, in blocks as large as the cap.
    Count,
    /// With groups whose counts are assumed.
    Assume(Vec<Group>),
    /// With the playbook's own strategy.
    Follow,
}

#[derive(Clone)]
enum Task {
    Resolve(Group),
    Join,
    /// A binary search for the one defective of these items.
    Bisect(Range<Item>),
    /// The last entry of `waiting` gets no partner.
    Finish,
}

/// What the next answer is for.
#[derive(Clone)]
enum Stage<'a> {
    Count { block: Range<Item>, counted: Vec<Group> },
    Split { group: Group, border: Item },
    Bisect { items: Range<Item>, border: Item },
    Follow(Box<Follower<'a>>),
    Done,
}

/// A search without its confirmation.
#[derive(Clone)]
pub struct Groups<'a> {
    tactics: &'a Tactics<'a>,
    stage: Stage<'a>,
    tasks: Vec<Task>,
    waiting: Vec<Option<Range<Item>>>,
    found: Vec<Range<Item>>,
    /// The number of defectives, once it is counted or if it is assumed.
    pub total: Option<u64>,
}

impl<'a> Groups<'a> {
    pub fn new(tactics: &'a Tactics<'a>, opening: &Opening) -> Groups<'a> {
        let (tasks, waiting, found) = (vec![Task::Finish], vec![None], Vec::new());
        let mut groups = Groups { tactics, stage: Stage::Done, tasks, waiting, found, total: None };
        let first = match opening {
            Opening::Count => Some(Stage::Count { block: 0..tactics.cap, counted: Vec::new() }),
            Opening::Assume(assumed) => groups.resolve_all(assumed.clone()),
            Opening::Follow => {
                groups.total = Some(2);
                let homes = [0..tactics.playbook.population.items(), 0..0];
                groups.follow(Follower::new(Session::new(tactics.playbook), homes, tactics.cap))
            }
        };
        groups.go_on(first);
        groups
    }

    /// `None` once every defective is found.
    pub fn test(&self) -> Option<Test> {
        let (pool, possible) = match &self.stage {
            Stage::Count { block, .. } => return Some(Test::open(block.clone().into(), Purpose::Count)),
            Stage::Split { group, border } => {
                let first = group.items.start..*border;
                (first.clone(), shares(group.size(), group.count, size(&first)))
            }
            Stage::Bisect { items, border } => (items.start..*border, 0..=1),
            Stage::Follow(follower) => return Some(follower.test()),
            Stage::Done => return None,
        };
        Some(Test { pool: pool.into(), possible: possible.into(), purpose: Purpose::Search })
    }

    /// Requires an answer that the test lists as possible.
    pub fn answer(&mut self, count: u64) {
        let next = match std::mem::replace(&mut self.stage, Stage::Done) {
            Stage::Count { block, mut counted } => {
                let next =
                    block.end..self.tactics.playbook.population.items().min(block.end + self.tactics.cap);
                counted.extend((count > 0).then_some(Group { items: block, count }));
                if next.is_empty() {
                    self.resolve_all(counted)
                } else {
                    Some(Stage::Count { block: next, counted })
                }
            }
            Stage::Split { group, border } => {
                let first = Group { items: group.items.start..border, count };
                let second = Group { items: border..group.items.end, count: group.count - count };
                if first.count > 0 && second.count > 0 {
                    self.tasks.push(Task::Join);
                }
                self.tasks
                    .extend([second, first].into_iter().filter(|half| half.count > 0).map(Task::Resolve));
                None
            }
            Stage::Bisect { items, border } => {
                self.tasks.push(Task::Bisect(if count == 1 {
                    items.start..border
                } else {
                    border..items.end
                }));
                None
            }
            Stage::Follow(mut follower) => {
                follower.answer(count);
                self.follow(*follower)
            }
            Stage::Done => None,
        };
        self.go_on(next);
    }

    /// The defectives that are found so far.
    pub fn found(&self) -> Pool {
        self.found.iter().cloned().collect()
    }

    /// The certified strategy that is being followed.
    pub fn follower(&self) -> Option<&Follower<'a>> {
        if let Stage::Follow(follower) = &self.stage { Some(follower) } else { None }
    }

    /// The number of pairs that are left. Requires a total of two.
    pub fn pairs(&self) -> u128 {
        let of_one = |items: &Range<Item>| u128::from(size(items));
        let of_group = |Group { items, count }: &Group| match count {
            1 => of_one(items),
            _ => of_one(items) * (of_one(items) - 1) / 2,
        };
        let in_hand = match &self.stage {
            Stage::Split { group, .. } => of_group(group),
            Stage::Bisect { items, .. } => of_one(items),
            Stage::Follow(follower) => follower.pairs(),
            Stage::Count { .. } | Stage::Done => 1,
        };
        let later = self.tasks.iter().map(|task| match task {
            Task::Resolve(group) => of_group(group),
            Task::Bisect(items) => of_one(items),
            Task::Join | Task::Finish => 1,
        });
        in_hand * later.chain(self.waiting.iter().flatten().map(of_one)).product::<u128>()
    }

    /// Takes up `next`, or else does tasks until one needs a test.
    fn go_on(&mut self, mut next: Option<Stage<'a>>) {
        while next.is_none()
            && let Some(task) = self.tasks.pop()
        {
            next = self.begin(task);
        }
        self.stage = next.unwrap_or(Stage::Done);
    }

    /// `None` if the task needs no test of its own.
    fn begin(&mut self, task: Task) -> Option<Stage<'a>> {
        match task {
            Task::Resolve(group) => return self.resolve(group),
            Task::Join => match [self.waiting.pop().flatten(), self.waiting.pop().flatten()] {
                [Some(second), Some(first)] => return self.search_together(first, second),
                [second, first] => self.waiting.push(first.or(second)),
            },
            Task::Bisect(items) if size(&items) == 1 => self.found.push(items),
            Task::Bisect(items) => {
                return Some(Stage::Bisect { border: items.start + size(&items) / 2, items });
            }
            Task::Finish => self.tasks.extend(self.waiting.pop().flatten().map(Task::Bisect)),
        }
        None
    }

    /// Joins the groups from left to right.
    fn resolve_all(&mut self, groups: Vec<Group>) -> Option<Stage<'a>> {
        self.total = Some(groups.iter().map(|group| group.count).sum());
        self.tasks.extend(groups.into_iter().rev().flat_map(|group| [Task::Join, Task::Resolve(group)]));
        None
    }

    fn resolve(&mut self, group: Group) -> Option<Stage<'a>> {
        let Tactics { playbook, cap, .. } = *self.tactics;
        match self.tactics.for_group(group.size(), group.count) {
            Move::Clear => self.waiting.push(None),
            Move::Convict => {
                self.waiting.push(None);
                self.found.push(group.items);
            }
            Move::Wait => self.waiting.push(Some(group.items)),
            Move::Follow(strategy) => {
                self.waiting.push(None);
                return self.follow(Follower::new(strategy.session(playbook), [group.items, 0..0], cap));
            }
            Move::Split(taken) => return Some(Stage::Split { border: group.items.start + taken, group }),
        }
        None
    }

    fn search_together(&mut self, first: Range<Item>, second: Range<Item>) -> Option<Stage<'a>> {
        let Tactics { playbook, cap, .. } = *self.tactics;
        self.waiting.push(None);
        match self.tactics.for_biclique(size(&first), size(&second)) {
            Some(strategy) => self.follow(Follower::new(strategy.session(playbook), [first, second], cap)),
            None => {
                self.tasks.extend([second, first].map(Task::Bisect));
                None
            }
        }
    }

    fn follow(&mut self, follower: Follower<'a>) -> Option<Stage<'a>> {
        let Some(pair) = follower.found() else { return Some(Stage::Follow(Box::new(follower))) };
        self.found.extend_from_slice(pair.ranges());
        None
    }
}
