//! Guesses an integer relation among numbers, by LLL reduction. The digits are fed in a few at a
//! time, so that each reduction can run in doubles.

use dashu_int::IBig;

use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{ApproxPart, Cx, Float};

/// Bits fed in each round: few enough that Gram–Schmidt in doubles stays accurate.
const BITS_A_ROUND: usize = 16;
/// A relation must go on holding for this many bits after it is found. A chance one does not.
pub(super) const CONFIRMING_BITS: usize = 48;
/// Lovász's constant.
const SWAP_BELOW: f64 = 0.9;

/// Integers c, not all zero, with Σ cᵢ `numbers[i]` = 0 to within about 2^−`bits`.
pub(super) fn integer_relation(
    numbers: &[Cx<Float>],
    bits: usize,
    meter: &Meter,
) -> Metered<Option<Vec<IBig>>> {
    let count = numbers.len();
    // Each row: its coefficients, and then their sum with the numbers, in units of 2^−bits.
    let row = |(index, z): (usize, &Cx<Float>)| {
        let unit = (0..count).map(|column| IBig::from(u8::from(column == index)));
        unit.chain([&z.re, &z.im].map(|x| x.floor_at(-(bits as i64)))).collect::<Vec<IBig>>()
    };
    let mut rows: Vec<Vec<IBig>> = numbers.iter().enumerate().map(row).collect();
    let length =
        |entries: &[IBig]| entries.iter().map(|n| Float::exact(n.clone(), 0).length()).max().unwrap_or(0);
    let hidden_at_first = rows.iter().map(|row| length(&row[count..])).max().unwrap_or(0);
    for hidden in (CONFIRMING_BITS..hidden_at_first).rev().step_by(BITS_A_ROUND) {
        meter.charge(60 * (count as u64 + 2).pow(3))?;
        let scale = rows.iter().map(|row| length(&row[..count])).max().unwrap_or(0) as i64;
        let exponent = |column| -scale - if column < count { 0 } else { hidden as i64 };
        let rounded = |row: &Vec<IBig>| {
            row.iter()
                .zip(0..)
                .map(|(n, column)| Float::exact(n.clone(), exponent(column)).to_double())
                .collect()
        };
        let combination = |weights: &Vec<f64>| {
            let mut sum = vec![IBig::ZERO; count + 2];
            for (&weight, row) in weights.iter().zip(&rows).filter(|(weight, _)| **weight != 0.0) {
                sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry * (weight as i64));
            }
            sum
        };
        rows = reduce(rows.iter().map(rounded).collect()).iter().map(combination).collect();
        // What is left of a true relation is the rounding of the numbers.
        if let Some(row) = rows.iter().find(|row| length(&row[count..]) <= length(&row[..count]) + 12) {
            return Ok(Some(row[..count].to_vec()));
        }
    }
    Ok(None)
}

/// The integer combinations of `rows` that make a reduced basis.
fn reduce(mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let count = rows.len();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let subtract = |from: &mut [f64], factor: f64, row: &[f64]| {
        from.iter_mut().zip(row).for_each(|(a, b)| *a -= factor * b)
    };
    let mut weights: Vec<Vec<f64>> =
        (0..count).map(|i| (0..count).map(|j| f64::from(u8::from(i == j))).collect()).collect();
    // The Gram–Schmidt vectors of the rows that are reduced so far, with their squared lengths.
    let mut orthogonal: Vec<(Vec<f64>, f64)> = Vec::new();
    // Rounding could make the swaps go round in circles, so they are counted.
    for _ in 0..count * count * BITS_A_ROUND * 4 {
        let k = orthogonal.len();
        if k == count {
            break;
        }
        let (earlier, row) = rows.split_at_mut(k);
        let (earlier_weights, weight) = weights.split_at_mut(k);
        for (j, (direction, norm)) in orthogonal.iter().enumerate().rev() {
            let factor = (dot(&row[0], direction) / norm).round();
            subtract(&mut row[0], factor, &earlier[j]);
            subtract(&mut weight[0], factor, &earlier_weights[j]);
        }
        let mut rest = row[0].clone();
        let mut last_share = 0.0;
        for (direction, norm) in &orthogonal {
            last_share = dot(&rest, direction) / norm;
            subtract(&mut rest, last_share, direction);
        }
        let norm = dot(&rest, &rest);
        if orthogonal.pop_if(|(_, before)| norm < (SWAP_BELOW - last_share * last_share) * *before).is_some()
        {
            rows.swap(k - 1, k);
            weights.swap(k - 1, k);
        } else {
            orthogonal.push((rest, norm));
        }
    }
    weights
}
