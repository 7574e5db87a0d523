//! Visits the rows of a list on all threads, in the order in which they lie in memory.
//!
//! That order streams through the members and through any array parallel to them, lets such an
//! array be split among threads, and keeps nearby objects together whatever their ids.

use std::ops::Range;

use crate::error::Result;
use crate::host::Team;
use crate::host::memory::{TryGrow, try_collect};
use crate::store::counting_sort;

pub(super) struct Rows<'a> {
    first: &'a [i64],
    count: &'a [i32],
    order: Vec<u32>,
    team: Team,
}

pub(super) struct Row {
    pub number: usize,
    /// Its entries.
    pub span: Range<usize>,
}

impl Row {
    #[inline]
    pub fn new(first: &[i64], count: &[i32], number: usize) -> Self {
        let (first, count) = (first[number] as usize, count[number] as usize);
        Self { number, span: if count == 0 { 0..0 } else { first..first + count } }
    }
}

impl<'a> Rows<'a> {
    pub fn new(first: &'a [i64], count: &'a [i32], team: Team) -> Result<Self> {
        let first = &first[..count.len()];
        Ok(Self { first, count, order: ascending(first, &team)?, team })
    }

    #[inline]
    pub fn row(&self, number: usize) -> Row {
        Row::new(self.first, self.count, number)
    }

    pub fn into_order(self) -> Vec<u32> {
        self.order
    }

    /// One for each thread.
    pub fn states<S>(&self, mut new: impl FnMut() -> Result<S>) -> Result<Vec<S>> {
        let mut states = Vec::new();
        (0..self.team.size()).try_for_each(|_| states.try_push(new()?))?;
        Ok(states)
    }

    /// Hands out the numbers of at most `most` rows at a time.
    pub fn each_piece<S: Send>(
        &self,
        most: usize,
        states: &mut [S],
        work: impl Fn(&mut S, &[u32]) -> Result + Sync,
    ) -> Result {
        let piece = self.team.piece(self.order.len()).min(most);
        self.team.each_with(states, self.order.chunks(piece), work)
    }

    /// One value for each row.
    pub fn collect<S: Send, T: Copy + Default + Send>(
        &self,
        states: &mut [S],
        value: impl Fn(&mut S, &Row) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut as_visited = try_collect(self.order.iter().map(|_| T::default()))?;
        let mut values = try_collect(as_visited.iter().copied())?;
        let piece = self.team.piece(self.order.len());
        let tasks = self.order.chunks(piece).zip(as_visited.chunks_mut(piece));
        self.team.each_with(states, tasks, |state, (numbers, values)| {
            for (&number, to) in numbers.iter().zip(values) {
                *to = value(state, &self.row(number as usize))?;
            }
            Ok(())
        })?;
        self.order.iter().zip(as_visited).for_each(|(&row, value)| values[row as usize] = value);
        Ok(values)
    }

    /// As [`Self::collect`], where threads need no state.
    pub fn map<T: Copy + Default + Send>(
        &self,
        value: impl Fn(&Row) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.collect(&mut self.states(|| Ok(()))?, |(), row| value(row))
    }

    /// Has `write` fill each row's part of an array that runs parallel to the members.
    pub fn fill_with<S: Send, T: Send>(
        &self,
        states: &mut [S],
        mut entries: &mut [T],
        write: impl Fn(&mut S, &Row, &mut [T]) + Sync,
    ) -> Result {
        let mut start = 0;
        let tasks = self.order.chunks(self.team.piece(self.order.len())).map(|numbers| {
            let mut ends = numbers.iter().rev().map(|&number| self.row(number as usize).span.end);
            let end = ends.find(|&end| end > 0).unwrap_or(start);
            let part = entries.split_off_mut(..end - start).expect("rows lie within the list");
            (numbers, std::mem::replace(&mut start, end), part)
        });
        self.team.each_with(states, tasks, |state, (numbers, start, part)| {
            for row in numbers.iter().map(|&number| self.row(number as usize)) {
                if !row.span.is_empty() {
                    write(state, &row, &mut part[row.span.start - start..row.span.end - start]);
                }
            }
            Ok(())
        })
    }

    /// As [`Self::fill_with`], where threads need no state.
    pub fn fill<T: Send>(
        &self,
        entries: &mut [T],
        write: impl Fn(&Row, &mut [T]) + Sync,
    ) -> Result {
        self.fill_with(&mut self.states(|| Ok(()))?, entries, |(), row, part| write(row, part))
    }
}

/// The places of `keys` in ascending order: a counting sort into buckets, then a sort of each.
fn ascending(keys: &[i64], team: &Team) -> Result<Vec<u32>> {
    let mut order = try_collect(0..keys.len() as u32)?;
    if keys.is_sorted() {
        return Ok(order);
    }
    const KEYS_PER_BUCKET: i64 = 32;
    let greatest = keys.iter().copied().max().unwrap_or(0);
    let shift = (greatest / keys.len() as i64 * KEYS_PER_BUCKET).max(1).ilog2();
    let mut starts = Vec::new();
    starts.try_resize((greatest >> shift) as usize + 2, 0_usize)?;
    let places = keys.iter().zip(0..).map(|(&key, place)| ((key >> shift) as usize, place));
    counting_sort(places, &mut starts, &mut order);
    let ends = &starts[1..];
    let (mut rest, mut start) = (&mut order[..], 0);
    let tasks = ends.chunks(team.piece(ends.len())).map(|ends| {
        let end = ends[ends.len() - 1];
        let part = rest.split_off_mut(..end - start).expect("the buckets hold all keys");
        (ends, std::mem::replace(&mut start, end), part)
    });
    team.each(tasks, |(ends, start, part)| {
        let mut from = 0;
        for to in ends.iter().map(|end| end - start) {
            part[from..to].sort_unstable_by_key(|&place| keys[place as usize]);
            from = to;
        }
        Ok(())
    })?;
    Ok(order)
}
