//! Reads every array of a list, and compares rows exactly.
//!
//! Numbers are compared with `==`, which is bit for bit but for the sign of a zero.

use nearkin::{Flags, List};

use crate::request::{Call, Entry, Request, Row};

/// The rows of `list`, once its layout is found sound. Arrays not asked for read as zeros.
pub fn read(list: &List, dimension: usize, request: &Request, context: &str) -> Vec<Row> {
    assert_lengths(list, dimension, request, context);
    assert_rows_lie_apart(list, request, context);
    let entry = |at: usize| {
        let mut entry = Entry { member: list.members()[at], ..Entry::default() };
        let components = at * dimension..(at + 1) * dimension;
        if let Some(shifts) = list.shifts() {
            entry.shift[..dimension].copy_from_slice(&shifts[components.clone()]);
        }
        if let Some(vectors) = list.vectors() {
            entry.vector[..dimension].copy_from_slice(&vectors[components]);
        }
        entry.distance = list.distances().map_or(0.0, |distances| distances[at]);
        entry
    };
    let row = |r: usize| {
        let (id, count) = (list.ids()[r], list.count()[r] as usize);
        if request.has(Flags::COUNT_ONLY) {
            return Row { id, count, entries: Vec::new() };
        }
        let places = list.first()[r] as usize..list.first()[r] as usize + count;
        assert_eq!(list.row(r), &list.members()[places.clone()], "row {r}: {context}");
        Row { id, count, entries: places.map(entry).collect() }
    };
    (0..list.rows()).map(row).collect()
}

fn assert_lengths(list: &List, dimension: usize, request: &Request, context: &str) {
    assert_eq!(list.ids().len(), list.rows(), "length of ids: {context}");
    assert_eq!(list.count().len(), list.rows(), "length of count: {context}");
    let total: u64 = list.count().iter().map(|&count| u64::try_from(count).unwrap()).sum();
    assert_eq!(list.entries(), total, "entries is not the sum of count: {context}");
    for (flag, length, width) in [
        (Flags::SHIFTS, list.shifts().map(<[_]>::len), dimension),
        (Flags::DISTANCES, list.distances().map(<[_]>::len), 1),
        (Flags::VECTORS, list.vectors().map(<[_]>::len), dimension),
    ] {
        let expected = request.has(flag).then_some(list.members().len() * width);
        assert_eq!(length, expected, "length of {flag:?}: {context}");
    }
}

fn assert_rows_lie_apart(list: &List, request: &Request, context: &str) {
    if !request.has(Flags::ANY_ORDER) {
        let mut first = vec![0];
        for (row, &count) in list.count().iter().enumerate() {
            first.push(first[row] + i64::from(count));
        }
        assert!(list.first() == first, "first is not the running sum of count: {context}");
    }
    let extent = list.members().len();
    if request.has(Flags::COUNT_ONLY) {
        return assert_eq!(extent, 0, "members beside counts: {context}");
    }
    if !request.has(Flags::ANY_ORDER) {
        return assert_eq!(extent as u64, list.entries(), "gaps in members: {context}");
    }
    assert_eq!(list.first().len(), list.rows(), "length of first: {context}");
    let mut taken = vec![false; extent];
    for (row, (&first, &count)) in list.first().iter().zip(list.count()).enumerate() {
        let end = first + i64::from(count);
        assert!(0 <= first && end <= extent as i64, "row {row} lies outside members: {context}");
        let places = &mut taken[first as usize..end as usize];
        assert!(!places.contains(&true), "row {row} overlaps another: {context}");
        places.fill(true);
    }
}

/// Compares rows with the right ones, in all that `request` asks for.
pub fn assert_right(rows: &[Row], answer: &[Row], request: &Request, context: &str) {
    let ordered = request.has(Flags::SORTED) || matches!(request.call, Call::Nearest(..));
    let as_asked = |row: &Row| {
        let mut entries: Vec<Entry> = row.entries.iter().map(|e| asked_of(e, request)).collect();
        if request.has(Flags::COUNT_ONLY) {
            entries.clear();
        } else if !ordered {
            entries.sort_unstable_by(|a, b| a.partial_cmp(b).expect("a NaN in the list"));
        }
        Row { entries, ..*row }
    };
    assert_eq!(rows.len(), answer.len(), "number of rows: {context}");
    for (found, expected) in rows.iter().zip(answer) {
        assert_same_row(&as_asked(found), &as_asked(expected), context);
    }
}

/// Compares two results, down to the order of their members.
pub fn assert_identical(rows: &[Row], others: &[Row], context: &str) {
    assert_eq!(rows.len(), others.len(), "number of rows: {context}");
    for (found, expected) in rows.iter().zip(others) {
        assert_same_row(found, expected, context);
    }
}

fn asked_of(entry: &Entry, request: &Request) -> Entry {
    Entry {
        member: entry.member,
        shift: if request.has(Flags::SHIFTS) { entry.shift } else { [0; 3] },
        distance: if request.has(Flags::DISTANCES) { entry.distance } else { 0.0 },
        vector: if request.has(Flags::VECTORS) { entry.vector } else { [0.0; 3] },
    }
}

fn assert_same_row(found: &Row, expected: &Row, context: &str) {
    if found == expected {
        return;
    }
    assert_eq!(found.id, expected.id, "id of a row: {context}");
    let place = found.entries.iter().zip(&expected.entries).take_while(|(a, b)| a == b).count();
    panic!(
        "the row of id {} has {} entries for {} expected; at place {place}\n   found {:?}\nexpected {:?}\n{context}",
        found.id,
        found.count,
        expected.count,
        found.entries.get(place),
        expected.entries.get(place),
    );
}
