//! Weighted set cover, by the greedy rule.

use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::proof::StepId;

/// Steps of low total `cost` among which each of the `needs` has one of its own. No need is empty, and every
/// cost is positive. A need with few steps to choose from weighs more.
pub fn choose(needs: &[&[StepId]], cost: impl Fn(StepId) -> f32) -> Vec<StepId> {
    let mut serves: FxHashMap<StepId, Vec<u32>> = FxHashMap::default();
    for (number, need) in (0..).zip(needs) {
        need.iter().for_each(|&id| serves.entry(id).or_default().push(number));
    }
    // By need, how many of its steps are chosen.
    let mut met = vec![0u32; needs.len()];
    // The bits of a float that is not negative sort as it does.
    let worth = |id: StepId, met: &[u32]| {
        let unmet = serves[&id].iter().filter(|&&need| met[need as usize] == 0);
        let weight = |&need: &u32| (needs[need as usize].len() as f32).powi(-2);
        (unmet.map(weight).fold(0.0, |sum, weight| sum + weight) / cost(id)).to_bits()
    };
    // A step's worth only falls, so one that is still worth what the heap says is the best.
    let mut heap: BinaryHeap<_> = serves.keys().map(|&id| (worth(id, &met), id)).collect();
    let mut chosen = Vec::new();
    while let Some((last_worth, id)) = heap.pop() {
        match worth(id, &met) {
            0 => {}
            now if now < last_worth => heap.push((now, id)),
            _ => {
                serves[&id].iter().for_each(|&need| met[need as usize] += 1);
                chosen.push(id);
            }
        }
    }
    // Later choices may have made an earlier one needless. The dearest go first.
    chosen.sort_by(|&x, &y| cost(y).total_cmp(&cost(x)));
    chosen.retain(|id| {
        let is_needed = serves[id].iter().any(|&need| met[need as usize] == 1);
        if !is_needed {
            serves[id].iter().for_each(|&need| met[need as usize] -= 1);
        }
        is_needed
    });
    chosen.into_iter().sorted().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_need_is_met_and_no_step_is_needless() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..200 {
            let need = |_| (0..random.usize(1..5)).map(|_| StepId(random.u32(..20))).unique().collect_vec();
            let needs = (0..30).map(need).collect_vec();
            let chosen = choose(&needs.iter().map(Vec::as_slice).collect_vec(), |id| 1.0 + (id.0 % 3) as f32);
            let is_cover_without = |left_out: Option<&StepId>| {
                needs.iter().all(|need| need.iter().any(|id| chosen.contains(id) && Some(id) != left_out))
            };
            assert!(is_cover_without(None));
            assert!(chosen.iter().all(|id| !is_cover_without(Some(id))));
        }
    }
}
