//! The error type.

/// The reason why a network cannot be built, read or used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is explained by its variant's message")]
pub enum Error {
    /// A node, a vertex or an edge does not exist.
    #[error("there is no {what} {index} among the {count}")]
    Index { what: &'static str, index: usize, count: usize },
    /// A list has the wrong length.
    #[error("there are {found} {what}, where {expected} are needed")]
    Length { what: &'static str, found: usize, expected: usize },
    /// A cost is negative, too large or not a number.
    #[error("the cost {value:?} is not a number from 0 to 1e90")]
    Cost { value: f64 },
    /// The costs cannot be added without losing the usual ones.
    #[error(
        "the costs range too widely to be added: the median is {median:e}, and the largest {largest:e}; \
         leave out a closed edge instead of giving it a huge cost"
    )]
    Range { median: f64, largest: f64 },
    /// A position is not finite, or is not on the Earth.
    #[error("({}, {}) is not {expected}", position[0], position[1])]
    Position { position: [f64; 2], expected: &'static str },
    /// A documented limit is exceeded.
    #[error("the limit of {limit} {what} is exceeded")]
    Limit { what: &'static str, limit: usize },
    /// There is nothing to travel on.
    #[error("{0}")]
    NoRoads(String),
    /// A file breaks the rules of its format.
    #[error("not valid {format}: {cause}")]
    Syntax { format: &'static str, cause: String },
    /// A file could not be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl Error {
    pub(crate) fn check_index(what: &'static str, index: usize, count: usize) -> Result<(), Self> {
        if index < count { Ok(()) } else { Err(Self::Index { what, index, count }) }
    }

    pub(crate) fn check_limit(what: &'static str, count: usize, limit: usize) -> Result<(), Self> {
        if count <= limit { Ok(()) } else { Err(Self::Limit { what, limit }) }
    }
}
