//! One sort for all that is not hot. The library's is compiled anew for each type and order, which
//! made a sixth of this crate's code.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// A stable sort.
pub(crate) fn sort_by<T: Clone>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() > 1 {
        let unsorted = items.to_vec();
        let order = sorted_places(items.len(), &|a, b| compare(&unsorted[a], &unsorted[b]));
        for (item, place) in items.iter_mut().zip(order) {
            item.clone_from(&unsorted[place]);
        }
    }
}

/// A stable sort that works out each key once.
pub(crate) fn sort_by_key<T: Clone, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if items.len() > 1 {
        let (unsorted, keys) = (items.to_vec(), Vec::from_iter(items.iter().map(key)));
        let order = sorted_places(items.len(), &|a, b| keys[a].cmp(&keys[b]));
        for (item, place) in items.iter_mut().zip(order) {
            item.clone_from(&unsorted[place]);
        }
    }
}

#[inline(never)]
fn sorted_places(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places = Vec::from_iter(0..count);
    places.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    places
}
