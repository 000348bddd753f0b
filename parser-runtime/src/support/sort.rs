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

/// `items` in the stable order of their `keys`. None is cloned.
#[inline]
pub(crate) fn sorted_by_keys<T, K: Ord>(items: Vec<T>, keys: &[K]) -> Vec<T> {
    let mut items = Vec::from_iter(items.into_iter().map(Some));
    let order = sorted_places(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
    order.into_iter().filter_map(|place| items[place].take()).collect()
}

/// A merge sort, which is a tenth of the code of the library's.
#[inline(never)]
fn sorted_places(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let (mut places, mut width) = (Vec::from_iter(0..count), 1);
    let mut spare = places.clone();
    while width < count {
        for both in places.chunks_mut(2 * width).filter(|both| both.len() > width) {
            if compare(both[width - 1], both[width]).is_le() {
                continue;
            }
            spare[..width].copy_from_slice(&both[..width]);
            let (mut left, mut right) = (0, width);
            while left < width {
                let takes_right = right < both.len() && compare(spare[left], both[right]).is_gt();
                both[left + right - width] = if takes_right { both[right] } else { spare[left] };
                *if takes_right { &mut right } else { &mut left } += 1;
            }
        }
        width *= 2;
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;
    use spinney_compiled::Random;

    #[test]
    fn it_sorts_as_the_library_does() {
        let mut random = Random::new(1);
        for count in 0..70 {
            let mut items = Vec::from_iter((0..count).map(|place| (random.bits() % 9, place)));
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            sort_by_key(&mut items, |item| item.0);
            assert_eq!(items, expected);
        }
    }
}
