use fastrand::Rng;

use super::*;
use crate::model::{injects, sorted};

#[test]
fn a_shortlist_has_every_hint_that_is_inside() {
    let (mut rng, mut found) = (Rng::with_seed(1), 0);
    for largest in [3, 20, GRADES - 2, GRADES, 300, 4096, 1 << 24] {
        let part = |rng: &mut Rng| Part::pair(rng.u32(1..=largest), rng.u32(1..=largest));
        let state = |rng: &mut Rng, parts, repeats| {
            sorted(&Vec::from_iter((0..rng.usize(..=parts)).map(|_| (part(rng), rng.u32(1..=repeats)))))
        };
        for count in [1, 65, PAGE] {
            let hints: Vec<_> = (0..count).map(|_| state(&mut rng, 5, 2)).collect();
            let page = Page::new(&hints);
            for _ in 0..100 {
                let child = state(&mut rng, 9, 1);
                let shortlist: Vec<_> = page.shortlist(&child).collect();
                for (at, hint) in hints.iter().enumerate() {
                    let (is_inside, is_listed) = (injects(hint, &child), shortlist.contains(&at));
                    let is_exact = largest + 1 < GRADES && parts(hint).count() <= LEADERS;
                    assert!(is_listed == is_inside || is_listed && !is_exact, "{hint:?} in {child:?}");
                    assert!(has_room(&child, hint) || !is_inside);
                    found += usize::from(is_inside);
                }
                assert!(shortlist.iter().all(|&at| at < count));
            }
        }
    }
    assert!(found > 10_000);
}
