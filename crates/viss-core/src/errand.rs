//! The state of a region's search as plain data, so that some of its pieces can be examined elsewhere.

use serde::{Deserialize, Serialize};
use viss_proof::diagram::Sought;
use viss_proof::number::Span;

/// A double by its bits, since JSON has no infinity.
mod bits {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(numbers: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
        numbers.iter().map(|number| number.to_bits()).collect::<Vec<_>>().serialize(serializer)
    }

    pub fn deserialize<'d, D: Deserializer<'d>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
        Ok(Vec::<u64>::deserialize(deserializer)?.into_iter().map(f64::from_bits).collect())
    }
}

/// The two ends of each side.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Sides(#[serde(with = "bits")] Vec<f64>);

impl Sides {
    pub fn of(sides: &[Span]) -> Sides {
        Sides(sides.iter().flat_map(|side| [side.lo, side.hi]).collect())
    }

    pub fn spans(&self) -> Vec<Span> {
        self.0.as_chunks().0.iter().map(|&[lo, hi]| Span { lo, hi }).collect()
    }
}

/// Why a piece is unlikely to be settled by splitting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Doubt {
    Rounding,
    Unverified,
    Curve,
}

/// A point that seems to be a root.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Candidate {
    #[serde(with = "bits")]
    pub point: Vec<f64>,
    pub is_likely_simple: bool,
    pub is_on_a_curve: bool,
}

/// What cannot be proved as a cluster.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Oddity {
    /// A place where the equations are not analytic.
    Corner,
    /// An interval of roots.
    Stretch,
}

/// What a piece seems to have.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Suspect {
    Root(Candidate),
    Oddity(Oddity),
}

/// What a search is for, and what it has learnt that steers it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Mood {
    /// Whether roots are looked for. A check has them all already.
    pub is_hunting: bool,
    /// Whether a piece that is not tame is left as it is, once it has just one value of the parameter.
    pub leaves_single_values: bool,
    /// Whether the roots are events of a diagram, for which a narrow unresolved box will do.
    pub seeks_events: bool,
    /// Whether corners and stretches are looked for, and the pieces at which that has failed.
    pub seeks_oddities: bool,
    pub failed_oddities: Vec<(Oddity, Sides)>,
    /// The size below which a piece is searched for a root.
    pub small: f64,
    /// Candidates that gave no cover, and why.
    pub troubles: Vec<(Candidate, String)>,
    /// Whether failed verifications have taken all that they may.
    pub is_out_of_patience: bool,
    /// The work so far, and what each costly contractor has wasted of it.
    pub spent: u64,
    pub waste: [u64; 3],
}

/// The work of a task.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Share {
    /// After this it begins no further piece.
    pub usual: u64,
    /// After this it cuts short its look at the one in hand.
    pub most: u64,
}

/// A piece that waits. In a ledger `P` is a piece, and between two it is its [`Sides`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job<P> {
    pub piece: P,
    pub depth: u32,
    /// The size below which it is next searched for a root.
    pub hunted: f64,
    pub doubt: Option<Doubt>,
}

impl<P> Job<P> {
    pub fn with<Q>(&self, piece: Q) -> Job<Q> {
        Job { piece, depth: self.depth, hunted: self.hunted, doubt: self.doubt }
    }
}

/// What a task leaves.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Leftovers<P> {
    pub jobs: Vec<Job<P>>,
    /// Pieces that wait for something to be proved.
    pub parked: Vec<(Suspect, Job<P>)>,
    /// Pieces that cannot be split.
    pub stuck: Vec<Job<P>>,
    pub work: u64,
    /// As in a [`Mood`].
    pub waste: [u64; 3],
}

impl<P> Default for Leftovers<P> {
    fn default() -> Leftovers<P> {
        Leftovers { jobs: Vec::new(), parked: Vec::new(), stuck: Vec::new(), work: 0, waste: [0; 3] }
    }
}

impl<P> Leftovers<P> {
    /// `None` if any piece gives that.
    pub fn converted<Q>(self, convert: impl Fn(&P) -> Option<Q>) -> Option<Leftovers<Q>> {
        let job = |job: &Job<P>| Some(job.with(convert(&job.piece)?));
        Some(Leftovers {
            jobs: self.jobs.iter().map(job).collect::<Option<_>>()?,
            parked: self
                .parked
                .into_iter()
                .map(|(suspect, own)| Some((suspect, job(&own)?)))
                .collect::<Option<_>>()?,
            stuck: self.stuck.iter().map(job).collect::<Option<_>>()?,
            work: self.work,
            waste: self.waste,
        })
    }
}

/// [`Sought`], for which of a diagram's searches is meant.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Sought")]
enum SoughtData {
    Singular,
    Hopf,
    Edge(usize),
    Untame,
    At(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OfADiagram(#[serde(with = "SoughtData")] pub Sought);

/// Some pieces to examine, each as a task of its own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Errand {
    pub search: Option<OfADiagram>,
    /// The covers that meet them.
    pub covers: Vec<Sides>,
    pub mood: Mood,
    pub share: Share,
    pub jobs: Vec<Job<Sides>>,
}
