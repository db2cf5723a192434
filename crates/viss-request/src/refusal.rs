//! Why a request was refused.

/// It prints as the cause and the place.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{detail}")]
pub struct Refusal {
    /// Whether it could not be read at all.
    pub is_malformed: bool,
    detail: String,
}

impl Refusal {
    pub fn malformed(detail: impl Into<String>) -> Refusal {
        Refusal { is_malformed: true, detail: detail.into() }
    }

    pub fn invalid(detail: impl Into<String>) -> Refusal {
        Refusal { is_malformed: false, detail: detail.into() }
    }

    /// Says which part of the request it is about.
    pub(crate) fn about(self, place: &str) -> Refusal {
        Refusal { detail: format!("{place}: {}", self.detail), ..self }
    }
}

impl From<viss_core::Error> for Refusal {
    fn from(error: viss_core::Error) -> Refusal {
        Refusal::invalid(error.to_string())
    }
}

impl From<viss_formats::Error> for Refusal {
    fn from(error: viss_formats::Error) -> Refusal {
        Refusal::invalid(error.to_string())
    }
}
