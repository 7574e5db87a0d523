//! The *agreement*: the reduction in which all ranks learn whether any of them has failed.
//!
//! 1. One maximum over the ranks finds the lowest rank that has failed, and shows whether all are
//!    in the same call. It also reduces a payload of numbers for the caller.
//! 2. If a rank has failed, a sum then gives its error kind and message to all.
//!
//! The first reduction has the same length in every call, so a rank can join it even if it has
//! failed or is in another call. Nothing is allocated until there is an error to report.

use super::transport::{Reduction, Transport};
use crate::error::{Error, ErrorKind, Result};

/// How many of the caller's numbers one agreement reduces.
pub(super) const PAYLOAD: usize = 45;

const MESSAGE_WORDS: usize = 120;

const KINDS: [ErrorKind; 5] = [
    ErrorKind::InvalidArgument,
    ErrorKind::OutOfMemory,
    ErrorKind::LimitExceeded,
    ErrorKind::Unavailable,
    ErrorKind::Internal,
];

/// The collective calls.
#[derive(Clone, Copy)]
pub(super) enum Collective {
    Create,
    SetBox,
    Insert,
    Update,
    Remove,
    Balance,
    Migrate,
    FamilySearch,
    QueryRange,
    CopyToGhosts,
    SumToOwners,
    Agree,
}

const NAMES: [&str; 12] = [
    "create",
    "set_box",
    "insert",
    "update",
    "remove",
    "balance",
    "migrate",
    "family_search",
    "query_range",
    "copy_to_ghosts",
    "sum_to_owners",
    "agree",
];

/// An integer that sorts in the same order as `value`.
pub(super) fn ordered(value: f64) -> i64 {
    let bits = (value + 0.0).to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

/// The inverse of [`ordered`].
pub(super) fn from_ordered(key: i64) -> f64 {
    f64::from_bits((if key < 0 { key ^ i64::MAX } else { key }) as u64)
}

/// The maximum of each number of the payload, or the error of the lowest rank that has one. The
/// outer error is the transport's.
pub(super) fn agree(
    transport: &mut dyn Transport,
    own: std::result::Result<(Collective, [i64; PAYLOAD]), &Error>,
) -> std::io::Result<Result<[i64; PAYLOAD]>> {
    let rank = transport.rank() as i64;
    let mut words = [i64::MIN; PAYLOAD + 3];
    match own {
        Ok((call, payload)) => {
            words[..PAYLOAD].copy_from_slice(&payload);
            (words[PAYLOAD], words[PAYLOAD + 1]) = (!(call as i64), call as i64);
        }
        Err(_) => words[PAYLOAD + 2] = !rank,
    }
    transport.reduce(Reduction::Max, &mut words)?;
    let [payload @ .., first_call, last_call, failed] = words;
    if failed == i64::MIN && !first_call == last_call {
        return Ok(Ok(payload));
    } else if failed == i64::MIN {
        let [a, b] = [!first_call, last_call].map(|call| NAMES[call as usize]);
        let advice = "all must make the same ones in the same order";
        return Ok(Err(Error::new(
            ErrorKind::InvalidArgument,
            format_args!("the ranks are in different calls, {a} and {b}; {advice}"),
        )));
    }
    let mut report = [0; MESSAGE_WORDS];
    if let (Err(error), true) = (own, !failed == rank) {
        report[0] = KINDS.iter().position(|&kind| kind == error.kind()).unwrap_or(0) as i64;
        let text: &mut [u8] = bytemuck::cast_slice_mut(&mut report[1..]);
        text.iter_mut().zip(error.message().bytes()).for_each(|(to, byte)| *to = byte);
    }
    transport.reduce(Reduction::Sum, &mut report)?;
    let text = bytemuck::cast_slice::<i64, u8>(&report[1..]).utf8_chunks().next();
    let text = text.map_or("", |text| text.valid()).trim_end_matches('\0');
    Ok(Err(Error::new(KINDS[report[0] as usize], format_args!("rank {}: {text}", !failed))))
}
