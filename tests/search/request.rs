//! A search and its result, as plain data.

use std::fmt;
use std::ops::Range;

use nearkin::{Combine, Flags};

use crate::scene::{Object, Scene, Shift, Vector};

#[derive(Clone, Debug)]
pub enum Call {
    Family,
    Range(Vec<Object>),
    Nearest(Vec<Object>, usize),
}

#[derive(Clone, Debug)]
pub enum Horizon {
    Uniform(f64),
    /// One per object by ascending id, or one per query.
    PerRow(Vec<f64>, Combine),
    /// A type per object by ascending id, counted from 1, and a table; negative is off.
    ByType(Vec<i32>, Vec<Vec<f64>>),
}

/// A horizon that is a box or an ellipsoid.
#[derive(Clone, Copy, Debug)]
pub struct HorizonShape {
    pub is_box: bool,
    pub semi_axes: Vector,
    pub directions: [Vector; 3],
}

#[derive(Clone, Debug)]
pub struct Request {
    pub call: Call,
    pub horizon: Horizon,
    pub flags: Flags,
    pub tolerance: f64,
    pub rows: Option<Range<usize>>,
    pub skin: f64,
    pub excluded: Vec<[i32; 2]>,
    pub shape: Option<HorizonShape>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Entry {
    pub member: i32,
    pub shift: Shift,
    pub distance: f64,
    pub vector: Vector,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub id: i32,
    pub count: usize,
    /// Empty where a list holds only counts.
    pub entries: Vec<Entry>,
}

impl Request {
    pub fn new(call: Call, horizon: Horizon) -> Self {
        Self {
            call,
            horizon,
            flags: Flags::default(),
            tolerance: 0.0,
            rows: None,
            skin: 0.0,
            excluded: Vec::new(),
            shape: None,
        }
    }

    pub fn family(horizon: f64) -> Self {
        Self::new(Call::Family, Horizon::Uniform(horizon))
    }

    pub fn range(queries: Vec<Object>, horizon: f64) -> Self {
        Self::new(Call::Range(queries), Horizon::Uniform(horizon))
    }

    pub fn nearest(queries: Vec<Object>, k: usize) -> Self {
        Self::new(Call::Nearest(queries, k), Horizon::Uniform(0.0))
    }

    pub fn with(&self, flags: Flags) -> Self {
        Self { flags: self.flags | flags, ..self.clone() }
    }

    pub fn with_tolerance(&self, tolerance: f64) -> Self {
        Self { tolerance, ..self.clone() }
    }

    pub fn with_rows(&self, rows: Range<usize>) -> Self {
        Self { rows: Some(rows), ..self.clone() }
    }

    pub fn with_skin(&self, skin: f64) -> Self {
        Self { skin, ..self.clone() }
    }

    pub fn has(&self, flag: Flags) -> bool {
        self.flags.contains(flag)
    }

    /// The objects or queries whose rows make up the whole result, in their order.
    pub fn owners(&self, scene: &Scene) -> Vec<Object> {
        match &self.call {
            Call::Family => scene.by_id(),
            Call::Range(queries) | Call::Nearest(queries, _) => queries.clone(),
        }
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.call {
            Call::Family => write!(f, "family search")?,
            Call::Range(queries) => write!(f, "{} range queries", queries.len())?,
            Call::Nearest(queries, k) => write!(f, "{k} nearest to {} queries", queries.len())?,
        }
        match &self.horizon {
            Horizon::Uniform(horizon) => write!(f, ", horizon {horizon:?}")?,
            Horizon::PerRow(_, combine) => write!(f, ", horizons combined as {combine:?}")?,
            Horizon::ByType(_, table) => write!(f, ", horizons by type {table:?}")?,
        }
        write!(f, ", skin {:?}, {} excluded, {:?}", self.skin, self.excluded.len(), self.shape)?;
        write!(f, ", {:?}, tolerance {:?}, rows {:?}", self.flags, self.tolerance, self.rows)
    }
}
