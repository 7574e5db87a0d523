//! Two ways of dividing objects that several engines use while they build.

use crate::error::Result;
use crate::host::Team;
use crate::host::memory::{TryGrow, try_collect};

/// Splits `whole` in two, and then each half, until `split` returns `None`. It goes level by level
/// until each thread has a few parts, and then each thread finishes whole parts.
pub(super) fn bisect<T: Send, S>(whole: T, team: &Team, split: S) -> Result
where
    S: Fn(T) -> Option<[T; 2]> + Sync,
{
    fn finish<T>(part: T, split: &impl Fn(T) -> Option<[T; 2]>) {
        split(part).into_iter().flatten().for_each(|half| finish(half, split));
    }
    let mut parts = try_collect([whole].into_iter())?;
    while team.size() > 1 && (1..4 * team.size()).contains(&parts.len()) {
        let mut halves = try_collect(parts.iter().map(|_| None))?;
        team.each(parts.drain(..).zip(&mut halves), |(part, halves)| {
            *halves = split(part);
            Ok(())
        })?;
        parts.make_room(2 * halves.len())?;
        parts.extend(halves.into_iter().flatten().flatten());
    }
    team.each(parts.into_iter(), |part| {
        finish(part, &split);
        Ok(())
    })
}

/// Moves the items that pass `test` to the front, and counts them.
pub(super) fn move_to_front<T>(items: &mut [T], test: impl Fn(&T) -> bool) -> usize {
    let mut count = 0;
    for i in 0..items.len() {
        if test(&items[i]) {
            items.swap(count, i);
            count += 1;
        }
    }
    count
}
