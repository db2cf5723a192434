//! The roots that a solve has proved so far.

use viss_proof::number::{Approx, Cx};
use viss_proof::totals::{Decided, Holding, Listing, Place, Places, Totals};

use crate::paths::ends::{Spot, Spots, Z};
use crate::shape::Answer;

/// What a solve needs of a result for the system whose paths it follows.
pub(super) struct Sighting {
    listing: Listing,
    point: Vec<Z>,
    /// The radius of each coordinate's box.
    radii: Vec<f64>,
    count: usize,
    pub decided: Option<Decided>,
}

impl Sighting {
    pub fn of(answer: &Answer) -> Sighting {
        let root = answer.found();
        let boxes = root.cluster().map_or(root.x(), |cluster| cluster.inner());
        let side = |bounds: &[String; 2]| bounds.each_ref().map(|bound| bound.parse().unwrap_or(f64::NAN));
        let sides: Vec<Cx<[f64; 2]>> = boxes.iter().map(|z| z.map(side)).collect();
        Sighting {
            listing: root.into(),
            point: sides.iter().map(|z| z.map(|[lo, hi]| lo / 2.0 + hi / 2.0)).collect(),
            radii: sides.iter().map(|z| z.map(|[lo, hi]| hi - lo).size()).collect(),
            count: root.roots(),
            decided: answer.lifted().and_then(Decided::of),
        }
    }
}

/// What a result adds.
pub(super) enum News {
    New,
    /// It was found before, by this path.
    Known(usize),
    /// A point that is not proved isolated is no answer to a solve.
    Nothing,
}

pub(super) struct Found<'a> {
    /// The boxes of x.
    boxes: Places<Place>,
    holdings: Vec<Holding>,
    /// The fullest box of each result, by its index among the holdings.
    held: Places<Place>,
    /// For each holding, the path that led to it.
    finders: Vec<usize>,
    /// Each root, with its multiplicity and how many more ends of this round it can account for.
    spots: Spots<'a, (usize, usize)>,
}

impl<'a> Found<'a> {
    pub fn new(units: &'a [f64]) -> Found<'a> {
        Found {
            boxes: Places::new(),
            holdings: Vec::new(),
            held: Places::new(),
            finders: Vec::new(),
            spots: Spots::new(units),
        }
    }

    /// With multiplicity.
    pub fn count(&self) -> usize {
        Totals::new(&self.holdings).with_multiplicity
    }

    /// Adds a result, if it says anything new. `has_its_end` if the path that led to it is one of its own.
    pub fn add(
        &mut self,
        Sighting { listing, mut point, radii, count, .. }: Sighting,
        path: usize,
        has_its_end: bool,
    ) -> News {
        let holdings = listing.holdings();
        let fullest = holdings.iter().enumerate().rev().max_by_key(|(_, holding)| holding.isolated());
        let (Some(place), Some((index, fullest))) =
            (listing.place(), fullest.filter(|(_, holding)| holding.isolated() > 0))
        else {
            return News::Nothing;
        };
        let met = self.held.meeting(fullest.place());
        let known: usize = met.iter().map(|&index| self.holdings[index].isolated()).sum();
        let is_a_first_root =
            holdings.iter().any(|holding| holding.is_root()) && self.boxes.meeting(place).is_empty();
        if fullest.isolated() <= known && !is_a_first_root {
            return News::Known(self.finders[met[0]]);
        }
        self.held.add(self.holdings.len() + index, fullest.place().clone(), false);
        self.boxes.add(self.holdings.len(), place.clone(), false);
        self.holdings.extend_from_slice(holdings);
        self.finders.resize(self.holdings.len(), path);
        // A path's end has exact zeros.
        point
            .iter_mut()
            .zip(radii)
            .filter(|(z, radius)| z.size() <= *radius)
            .for_each(|(z, _)| *z = Cx::real(0.0));
        if let Some(spot) = Spot::new(&point, 0.0, |i| point[i].size()) {
            self.spots.add(spot, (count, count - usize::from(has_its_end)));
        }
        News::New
    }

    /// Whether `spot` is beside a root that has room for it.
    pub fn absorb(&mut self, spot: &Spot) -> bool {
        self.spots.beside(spot).find(|(_, room)| *room > 0).map(|(_, room)| *room -= 1).is_some()
    }

    /// For a round that follows every path again.
    pub fn make_room(&mut self) {
        self.spots.all().for_each(|(count, room)| *room = *count);
    }
}
