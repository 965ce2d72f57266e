//! Why a call gave no answer.

use std::ffi::CStr;
use std::fmt;

/// Where in the input a fault lies. Indices start at 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// The row, if the fault has one.
    pub row: Option<usize>,
    /// The column, if the fault has one.
    pub col: Option<usize>,
}

impl Place {
    pub(crate) fn cell(row: usize, col: usize) -> Self {
        Self { row: Some(row), col: Some(col) }
    }

    pub(crate) fn row(row: usize) -> Self {
        Self { row: Some(row), col: None }
    }

    pub(crate) fn col(col: usize) -> Self {
        Self { row: None, col: Some(col) }
    }

    pub(crate) fn transposed_if(self, transposed: bool) -> Self {
        if transposed { Self { row: self.col, col: self.row } } else { self }
    }
}

/// Why a call gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The allowed pairs do not admit the assignment that was asked for.
    /// [`Solver::cover`](crate::Solver::cover) shows which rows are to blame.
    Infeasible,
    /// The arguments do not describe a problem.
    InvalidArgument(&'static str, Place),
    /// A cost or skip cost is NaN, or the infinity that would be infinitely good.
    InvalidCost(Place),
    /// A total or a dual does not fit the cost type.
    Overflow,
    /// An allocation failed, or the memory given to the solver is too small.
    OutOfMemory,
    /// A callback or the time limit stopped the call.
    Cancelled,
    /// The call does not take this kind of problem.
    Unsupported(&'static str),
    /// The assignment and the duals do not prove each other.
    NotOptimal(&'static str, Place),
    /// No assignment is better than the [cutoff](crate::Problem::cutoff).
    CutOff,
}

impl Error {
    pub(crate) fn invalid(reason: &'static str) -> Self {
        Self::InvalidArgument(reason, Place::default())
    }

    /// Where the input is at fault, if anywhere.
    pub fn place(&self) -> Place {
        match *self {
            Self::InvalidArgument(_, place)
            | Self::InvalidCost(place)
            | Self::NotOptimal(_, place) => place,
            _ => Place::default(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Infeasible => f.write_str("the allowed pairs admit no such assignment"),
            Self::InvalidArgument(reason, _) => write!(f, "invalid argument: {reason}"),
            Self::InvalidCost(_) => f.write_str("a cost is NaN or infinitely good"),
            Self::Overflow => f.write_str("a total or a dual does not fit the cost type"),
            Self::OutOfMemory => f.write_str("out of memory"),
            Self::Cancelled => f.write_str("cancelled"),
            Self::Unsupported(reason) => write!(f, "unsupported: {reason}"),
            Self::NotOptimal(reason, _) => write!(f, "not proved optimal: {reason}"),
            Self::CutOff => f.write_str("no assignment is better than the cutoff"),
        }?;
        match self.place() {
            Place { row: Some(row), col: Some(col) } => write!(f, " at row {row}, column {col}"),
            Place { row: Some(row), col: None } => write!(f, " at row {row}"),
            Place { row: None, col: Some(col) } => write!(f, " at column {col}"),
            Place { row: None, col: None } => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

/// The few ways in which solving can stop: small, because the inner loops pass it around.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Infeasible,
    InvalidCost {
        row: u32,
        col: u32,
    },
    OutOfMemory,
    /// The arena is used up. A larger one may do.
    Cramped,
    Cancelled,
    CutOff,
    /// A price or a distance has grown too large for f64. The attempt that it stops is retried.
    Overflow,
}

pub(crate) type Fallible<T = ()> = Result<T, Stop>;

/// An [`Error`] as the crate passes it around, with its reason in the form that C needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Failure {
    kind: Kind,
    pub reason: &'static CStr,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Infeasible,
    InvalidArgument,
    InvalidCost,
    Overflow,
    OutOfMemory,
    Cancelled,
    Unsupported,
    CutOff,
}

impl Failure {
    const fn new(kind: Kind, reason: &'static CStr) -> Self {
        Self { kind, reason, place: Place { row: None, col: None } }
    }

    pub const fn invalid(reason: &'static CStr) -> Self {
        Self::new(Kind::InvalidArgument, reason)
    }

    pub const fn invalid_cost(reason: &'static CStr) -> Self {
        Self::new(Kind::InvalidCost, reason)
    }

    pub const fn unsupported(reason: &'static CStr) -> Self {
        Self::new(Kind::Unsupported, reason)
    }

    pub const fn at(self, place: Place) -> Self {
        Self { place, ..self }
    }
}

impl From<Stop> for Failure {
    #[inline]
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Infeasible => {
                Self::new(Kind::Infeasible, c"the allowed pairs admit no such assignment")
            }
            Stop::InvalidCost { row, col } => {
                Self::invalid_cost(c"a cost is NaN or infinitely good")
                    .at(Place::cell(row as usize, col as usize))
            }
            Stop::OutOfMemory => {
                Self::new(Kind::OutOfMemory, c"the problem needs more memory than there is")
            }
            Stop::Cramped => Self::new(Kind::OutOfMemory, c"the solver's memory is too small"),
            Stop::Cancelled => {
                Self::new(Kind::Cancelled, c"a callback or the time limit stopped the call")
            }
            Stop::CutOff => Self::new(Kind::CutOff, c"no assignment is better than the cutoff"),
            Stop::Overflow => {
                Self::new(Kind::Overflow, c"a total or a dual does not fit the cost type")
            }
        }
    }
}

impl From<Failure> for Error {
    #[inline]
    fn from(Failure { kind, reason, place }: Failure) -> Self {
        let reason = || reason.to_str().unwrap_or_default();
        match kind {
            Kind::Infeasible => Self::Infeasible,
            Kind::InvalidArgument => Self::InvalidArgument(reason(), place),
            Kind::InvalidCost => Self::InvalidCost(place),
            Kind::Overflow => Self::Overflow,
            Kind::OutOfMemory => Self::OutOfMemory,
            Kind::Cancelled => Self::Cancelled,
            Kind::Unsupported => Self::Unsupported(reason()),
            Kind::CutOff => Self::CutOff,
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Failure::from(stop).into()
    }
}
