//! The cheapest way to pair the parallel edges of two bundles.

use homap_model::Cost;

use crate::Result;
use crate::comparison::Bundle;
use crate::costs::limited;

/// The least total `price` of disjoint pairs of a `left` and a `right` edge; any may stay single.
///
/// This is a transportation problem between sorts, solved by successive shortest paths.
pub(crate) fn cheapest_pairing(
    left: &Bundle,
    right: &Bundle,
    price: impl Fn(usize, usize) -> Cost,
) -> Result<Cost> {
    let price = |row: usize, column: usize| i128::from(price(left[row].0, right[column].0));
    if let ([(_, supply)], [(_, demand)]) = (&left[..], &right[..]) {
        return limited(price(0, 0).min(0) * *supply.min(demand) as i128);
    }
    let [mut supply, mut demand]: [Vec<usize>; 2] =
        [left, right].map(|bundle| bundle.iter().map(|entry| entry.1).collect());
    let mut paired = vec![vec![0; right.len()]; left.len()];
    let mut total = 0;
    loop {
        // The cheapest way to reach each row and column, and from where.
        let mut rows: Vec<_> = supply.iter().map(|&free| (free > 0).then_some((0, None))).collect();
        let mut columns: Vec<Option<(i128, usize)>> = vec![None; right.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (row, column) in (0..left.len()).flat_map(|r| (0..right.len()).map(move |c| (r, c)))
            {
                let onward = rows[row].map(|(length, _)| length + price(row, column));
                if let Some(length) = onward.filter(|&x| columns[column].is_none_or(|y| x < y.0)) {
                    (columns[column], changed) = (Some((length, row)), true);
                }
                let undone = columns[column].filter(|_| paired[row][column] > 0);
                let back = undone.map(|(length, _)| length - price(row, column));
                if let Some(length) = back.filter(|&x| rows[row].is_none_or(|y| x < y.0)) {
                    (rows[row], changed) = (Some((length, Some(column))), true);
                }
            }
        }
        let open = (0..right.len()).filter(|&column| demand[column] > 0);
        let best = open.filter_map(|column| Some((columns[column]?.0, column))).min();
        let Some((length, last)) = best.filter(|best| best.0 < 0) else { return limited(total) };
        // Each step pairs a row with a column, and frees the column that the row had, if any.
        let step = |column: usize| {
            let row = columns[column]?.1;
            Some((row, column, rows[row]?.1))
        };
        let path: Vec<_> = std::iter::successors(step(last), |done| step(done.2?)).collect();
        let spare = |&(row, _, freed): &(usize, usize, Option<usize>)| {
            freed.map_or(supply[row], |freed| paired[row][freed])
        };
        let amount = path.iter().map(spare).fold(demand[last], usize::min);
        for (row, column, freed) in path {
            paired[row][column] += amount;
            match freed {
                Some(freed) => paired[row][freed] -= amount,
                None => supply[row] -= amount,
            }
        }
        demand[last] -= amount;
        total += length * amount as i128;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_enumeration(left: &[usize], right: &[usize], prices: &[[Cost; 3]; 3]) -> Cost {
        let Some((&first, rest)) = left.split_first() else { return 0 };
        let with = |at: usize| {
            let others = [&right[..at], &right[at + 1..]].concat();
            prices[first][right[at]] + by_enumeration(rest, &others, prices)
        };
        (0..right.len()).map(with).fold(by_enumeration(rest, right, prices), Cost::min)
    }

    #[test]
    fn agrees_with_enumeration() {
        let mut state = 1u64;
        let mut below = |bound: u64| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) % bound
        };
        for _ in 0..500 {
            let prices = [(); 3].map(|()| [(); 3].map(|()| below(12) as Cost - 9));
            let [left, right]: [Bundle; 2] = [(); 2].map(|()| {
                (0..=below(3) as usize).map(|sort| (sort, 1 + below(2) as usize)).collect()
            });
            let [lefts, rights]: [Vec<_>; 2] = [&left, &right]
                .map(|bundle| bundle.iter().flat_map(|&(sort, count)| vec![sort; count]).collect());
            let found = cheapest_pairing(&left, &right, |x, y| prices[x][y]);
            assert_eq!(found, Ok(by_enumeration(&lefts, &rights, &prices)), "{prices:?}");
        }
    }
}
