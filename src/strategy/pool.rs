//! The items of one test.

use std::ops::Range;

use itertools::Itertools;

use super::Item;

/// Rising ranges, none empty and no two touching.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pool(Vec<Range<Item>>);

impl Pool {
    /// The runs of consecutive items, rising.
    pub fn ranges(&self) -> &[Range<Item>] {
        &self.0
    }

    /// The same runs as people count: from 1, and with both ends included.
    pub fn positions(&self) -> Vec<[Item; 2]> {
        self.0.iter().map(|range| [range.start + 1, range.end]).collect()
    }

    /// The items, rising.
    pub fn items(&self) -> impl Iterator<Item = Item> {
        self.0.iter().cloned().flatten()
    }

    /// The number of items.
    pub fn size(&self) -> u64 {
        self.0.iter().map(|range| range.end - range.start).sum()
    }

    /// Whether the test takes `item`.
    pub fn contains(&self, item: Item) -> bool {
        self.0.get(self.0.partition_point(|range| range.end <= item)).is_some_and(|range| range.start <= item)
    }

    /// Whether there is no item.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The lowest `most` items, or all if there are no more.
    pub fn first(&self, mut most: u64) -> Pool {
        let shortened = |range: &Range<Item>| {
            let size = most.min(range.end - range.start);
            most -= size;
            (size > 0).then(|| range.start..range.start + size)
        };
        Pool(self.0.iter().map_while(shortened).collect())
    }

    /// The items that `other` lacks.
    pub fn without(&self, other: &Pool) -> Pool {
        let mut kept = Vec::new();
        for range in &self.0 {
            let holes = &other.0[other.0.partition_point(|hole| hole.end <= range.start)..];
            let mut start = range.start;
            for hole in holes.iter().take_while(|hole| hole.start < range.end) {
                kept.push(start..hole.start);
                start = hole.end;
            }
            kept.push(start..range.end);
        }
        kept.into_iter().collect()
    }

    /// The answer to this test when just these items are defective.
    pub fn count_among(&self, defectives: &Pool) -> u64 {
        defectives.size() - defectives.without(self).size()
    }

    /// The outcome of this test, as a number, when `pair` is defective.
    pub fn count(&self, pair: [Item; 2]) -> usize {
        usize::from(self.contains(pair[0])) + usize::from(self.contains(pair[1]))
    }
}

impl FromIterator<Range<Item>> for Pool {
    fn from_iter<I: IntoIterator<Item = Range<Item>>>(ranges: I) -> Pool {
        let rising = ranges.into_iter().filter(|range| !range.is_empty()).sorted_by_key(|range| range.start);
        let join = |first: Range<Item>, second: Range<Item>| match second.start <= first.end {
            true => Ok(first.start..first.end.max(second.end)),
            false => Err((first, second)),
        };
        Pool(rising.coalesce(join).collect())
    }
}

impl FromIterator<Item> for Pool {
    fn from_iter<I: IntoIterator<Item = Item>>(items: I) -> Pool {
        items.into_iter().map(|item| item..item + 1).collect()
    }
}

impl From<Range<Item>> for Pool {
    fn from(range: Range<Item>) -> Pool {
        std::iter::once(range).collect()
    }
}
