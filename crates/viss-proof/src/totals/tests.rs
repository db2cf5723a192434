//! Mixed volumes, against published ones and against volumes of Minkowski sums.

use std::collections::BTreeSet;

use crate::meter::Meter;
use crate::totals::cells::mixed_volume;
use fastrand::Rng;

type Point = [i64; 3];

fn computed(supports: &[Vec<Vec<u32>>]) -> usize {
    let sparse =
        |point: &Vec<u32>| (0..).zip(point.iter().copied()).filter(|&(_, power)| power > 0).collect();
    let supports: Vec<Vec<_>> = supports.iter().map(|support| support.iter().map(sparse).collect()).collect();
    mixed_volume(&supports, usize::MAX, &Meter::unlimited(&())).unwrap().unwrap()
}

#[test]
fn the_cyclic_systems_have_their_published_volumes() {
    for (size, volume) in [(5, 70), (6, 156), (7, 924), (8, 2560)] {
        let run = |start: usize, length: usize| {
            (0..size).map(|k| u32::from((k + size - start) % size < length)).collect()
        };
        let support = |length| {
            (0..size).map(|start| run(start, length)).chain([vec![0; size]]).collect::<BTreeSet<_>>()
        };
        let supports: Vec<Vec<_>> = (1..=size).map(|length| support(length).into_iter().collect()).collect();
        assert_eq!(computed(&supports), volume);
    }
}

fn minus(a: Point, b: Point) -> Point {
    [0, 1, 2].map(|k| a[k] - b[k])
}

fn cross(a: Point, b: Point) -> Point {
    [0, 1, 2].map(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
}

fn dot(a: Point, b: Point) -> i64 {
    (0..3).map(|k| a[k] * b[k]).sum()
}

/// Six times the volume of the hull: a pyramid over each facet, whose edges are found by trying all.
fn volume(points: &[Point]) -> i64 {
    let mut facets = BTreeSet::new();
    let mut total = 0;
    for (&a, &b, &c) in
        points.iter().flat_map(|a| points.iter().flat_map(move |b| points.iter().map(move |c| (a, b, c))))
    {
        let normal = cross(minus(b, a), minus(c, a));
        if normal == [0; 3] || points.iter().any(|&point| dot(normal, minus(point, a)) > 0) {
            continue;
        }
        let facet: Vec<Point> =
            points.iter().copied().filter(|&point| dot(normal, minus(point, a)) == 0).collect();
        if !facets.insert((facet.clone(), normal.map(i64::signum))) {
            continue;
        }
        for (&from, &to) in facet.iter().flat_map(|from| facet.iter().map(move |to| (from, to))) {
            let is_inside = |&point: &Point| match dot(normal, cross(minus(to, from), minus(point, from))) {
                0 => dot(minus(point, from), minus(point, to)) <= 0,
                turn => turn > 0,
            };
            total += i64::from(facet.iter().all(is_inside)) * dot(a, cross(from, to));
        }
    }
    total
}

#[test]
fn random_supports_agree_with_the_volumes_of_their_sums() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..25 {
        let supports = [(); 3].map(|()| {
            let points = (0..rng.usize(1..4)).map(|_| [(); 3].map(|()| rng.i64(0..4)));
            points.chain([[0; 3]]).collect::<BTreeSet<Point>>()
        });
        let term = |subset: usize| {
            let chosen = (0..3).filter(|index| subset >> index & 1 == 1);
            let sum = chosen.fold(BTreeSet::from([[0; 3]]), |sum, index| {
                sum.iter()
                    .flat_map(|a| supports[index].iter().map(|b| [0, 1, 2].map(|k| a[k] + b[k])))
                    .collect()
            });
            volume(&Vec::from_iter(sum)) * if subset.count_ones() == 2 { -1 } else { 1 }
        };
        let dense = supports
            .each_ref()
            .map(|support| support.iter().map(|point| point.map(|k| k as u32).to_vec()).collect());
        assert_eq!(6 * computed(&dense) as i64, (1..8).map(term).sum::<i64>(), "{supports:?}");
    }
}
