//! The shipped values obey the lattice laws, shortcuts included.

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_core::NodeId;
use fixpoint_core::lattice::{BitSet, Chain, Flat, Join, Max, Meet, Min, OrAll};

/// `ascending` lists no value before one that is below it.
fn lawful<T: Join + Meet>(ascending: &[T]) {
    for (i, a) in ascending.iter().enumerate() {
        for (j, b) in ascending.iter().enumerate() {
            assert_eq!((a.join(b), a.meet(b)), (b.join(a), b.meet(a)));
            assert_eq!((&a.join(&a.meet(b)), &a.meet(&a.join(b))), (a, a));
            assert_eq!((a.is_at_least(b), a.is_at_most(b)), (a.join(b) == *a, a.meet(b) == *a));
            assert!(i >= j || a == b || !a.is_at_least(b), "{a:?} is above {b:?}");
            assert!((!a.is_top() || a.is_at_least(b)) && (!a.is_bottom() || a.is_at_most(b)));
            for c in ascending {
                assert_eq!((a.join(b).join(c), a.meet(b).meet(c)), (a.join(&b.join(c)), a.meet(&b.meet(c))));
            }
        }
    }
}

fn chain<T: Join + Meet + Chain>(ascending: &[T]) {
    lawful(ascending);
    for pair in ascending.windows(2) {
        assert_eq!(pair[0].join(&pair[1]), pair[1]);
        if let (Some(low), Some(high)) = (pair[0].ordinal(), pair[1].ordinal()) {
            assert!(low <= high && (low == high) == (pair[0] == pair[1]), "{pair:?}");
        }
    }
}

#[test]
fn chains() {
    chain(&[false, true]);
    chain(&[0u32, 1, u32::MAX]);
    chain(&[i64::MIN, -1, 0, i64::MAX]);
    chain(&[i128::MIN, 0, 1 << 64, i128::MAX]);
    chain(&[f64::NEG_INFINITY, -2.0, -1e-320, -0.0, 0.0, 1e-320, 3.0, f64::INFINITY]);
    chain(&[-1f32, 0.0, 0.5]);
    chain(&[NodeId(0), NodeId(7)]);
    chain(&[None, Some(0u8), Some(255)]);
    chain(&[Max((1, 9)), Max((2, 0))]);
    chain(&[Min("z"), Min("a")]);
}

#[test]
fn partial_orders() {
    let sets = [vec![], vec![1], vec![200], vec![1, 64], vec![1, 64, 200]];
    lawful(&sets.clone().map(BitSet::from_iter));
    lawful(&sets.map(BTreeSet::from_iter));
    lawful(
        &[vec![], vec![(1, 0u8)], vec![(2, 9)], vec![(1, 5)], vec![(1, 5), (2, 9)]].map(BTreeMap::from_iter),
    );
    lawful(&[Flat::Unknown, Flat::Exactly("a".to_owned()), Flat::Exactly("b".to_owned()), Flat::Any]);
    lawful(&[(false, 0u8), (false, 255), (true, 0), (true, 255)]);
    lawful(&[(Min(3), Max(3), false), (Min(1), Max(3), false), (Min(3), Max(5), true)]);
}

#[test]
fn a_bit_set_equals_another_with_the_same_numbers() {
    let mut set = BitSet::from_iter([3, 130]);
    assert!(set.contains(130) && !set.contains(129) && set.len() == 2);
    set.remove(130);
    assert_eq!(set, BitSet::from_iter([3]));
    assert!(set.difference(&set).is_empty());
}

#[test]
fn all_lies_above_every_set() {
    let [none, one, other] = [vec![], vec![1, 2], vec![2, 3]].map(|set| OrAll::Only(BitSet::from_iter(set)));
    assert_eq!((one.meet(&OrAll::All), one.meet(&other).map(BitSet::len)), (one.clone(), OrAll::Only(1)));
    let all = [none, one, other, OrAll::All];
    for (a, b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
        assert_eq!((a.is_at_most(b), a.meet(b), a.is_bottom()), (a.meet(b) == *a, b.meet(a), *a == all[0]));
    }
}
