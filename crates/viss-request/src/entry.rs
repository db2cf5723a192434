//! The JSON of one result of a list. Most of it is equations and boxes, which serde_json would search byte
//! by byte for something to escape. So it writes them as empty lists, and they are spliced in.

use std::mem::take;
use std::sync::Arc;

use memchr::memmem;
use serde::Serialize;
use viss_core::{Contribution, Enclosure, Report, Tally};

/// No string can hold this, for its quote.
const EMPTY_LIST: &[u8] = br#"":[]"#;

/// A result's JSON without the system's equations, and the places where those go.
pub(crate) struct Entry {
    json: Vec<u8>,
    gaps: Vec<usize>,
    contribution: Contribution,
}

pub(crate) fn to_json(value: &impl Serialize) -> Vec<u8> {
    let mut json = Vec::with_capacity(4096);
    serde_json::to_writer(&mut json, value).expect("results are plain data");
    json
}

/// Names are identifiers and bounds are decimals, so neither needs escaping.
fn write_boxes(boxes: &[Enclosure], json: &mut Vec<u8>) {
    json.push(b'[');
    for (index, Enclosure { name, re, im, .. }) in boxes.iter().enumerate() {
        json.extend_from_slice(&br#",{"name":""#[usize::from(index == 0)..]);
        for (text, after) in [
            (name, r#"","re":[""#),
            (&re[0], r#"",""#),
            (&re[1], r#""],"im":[""#),
            (&im[0], r#"",""#),
            (&im[1], r#""]}"#),
        ] {
            json.extend_from_slice(text.as_bytes());
            json.extend_from_slice(after.as_bytes());
        }
    }
    json.push(b']');
}

impl Entry {
    pub fn new(mut report: Report) -> Entry {
        /// About the bytes of one box.
        const BOX: usize = 128;
        let contribution = Contribution::from(&report);
        report.equations = Arc::default();
        if let Some(unchanged) =
            report.perturbed_system.as_mut().filter(|system| system.parameters.is_empty())
        {
            unchanged.equations.clear();
        }
        let x = report.inclusion.as_mut().map(|inclusion| take(&mut inclusion.x)).unwrap_or_default();
        let (inner, outer) = report
            .cluster
            .as_mut()
            .map(|cluster| (take(&mut cluster.inner), take(&mut cluster.outer)))
            .unwrap_or_default();
        let frame = to_json(&report);
        let (mut json, mut gaps, mut copied) =
            (Vec::with_capacity(frame.len() + 3 * BOX * x.len()), Vec::new(), 0);
        for end_of_key in memmem::find_iter(&frame, EMPTY_LIST) {
            let boxes = match frame[..end_of_key].rsplit(|&byte| byte == b'"').next() {
                Some(b"equations") => None,
                Some(b"x") => Some(&x),
                Some(b"inner") => Some(&inner),
                Some(b"outer") => Some(&outer),
                _ => continue,
            };
            json.extend_from_slice(&frame[copied..end_of_key + br#"":"#.len()]);
            copied = end_of_key + EMPTY_LIST.len();
            match boxes {
                Some(boxes) => write_boxes(boxes, &mut json),
                None => gaps.push(json.len()),
            }
        }
        json.extend_from_slice(&frame[copied..frame.len() - b"}".len()]);
        Entry { json, gaps, contribution }
    }

    /// But for `overlaps`.
    pub fn length(&self, equations: &[u8]) -> usize {
        self.json.len() + self.gaps.len() * equations.len()
    }

    /// Adds it to the tally and to `json`. `equations` are the system's, in JSON.
    pub fn append(self, equations: &[u8], tally: &mut Tally, json: &mut Vec<u8>) {
        let mut copied = 0;
        for gap in self.gaps {
            json.extend_from_slice(&self.json[copied..gap]);
            json.extend_from_slice(equations);
            copied = gap;
        }
        json.extend_from_slice(&self.json[copied..]);
        json.extend_from_slice(br#","overlaps":"#);
        serde_json::to_writer(&mut *json, &tally.add(self.contribution)).expect("it is a number");
        json.push(b'}');
    }
}

#[cfg(test)]
mod tests {
    use viss_core::{Options, Point, System};

    use super::*;

    #[test]
    fn an_entry_has_the_bytes_that_serde_writes() {
        let system = System::parse(["x^3 - x^2", "inner^2 + 1", "θ - 0.1*x"]).unwrap();
        let point =
            |x: &str| Point::from(["i", x, "0"].map(|text| text.parse::<viss_core::Coordinate>().unwrap()));
        let points =
            [point("1e-5"), point("1"), point("50"), Point::unreadable(r#"a "x":[] and "equations":[]"#)];
        let batch = system.verify_batch(&points, &Options::default(), &()).unwrap();
        assert_eq!((batch.summary.singular, batch.summary.regular), (1, 1));
        let mut tally = Tally::new(&system);
        for entry in batch.results {
            let mut json = Vec::new();
            Entry::new(entry.report.clone()).append(&to_json(&system.equations()), &mut tally, &mut json);
            assert_eq!(String::from_utf8(json).unwrap(), serde_json::to_string(&entry).unwrap());
        }
    }
}
