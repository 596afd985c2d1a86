//! Making rows on all threads, and writing them in order.

use std::io::{self, Write};

use lcs_runtime::workers::Workers;

/// A thread writes rows of this weight at a time. Each weighs as many letters as it quotes, and this much.
const TASK_WEIGHT: usize = 1 << 19;
const ROW_WEIGHT: usize = 256;

/// `rows` come with the letters that they quote. Each thread has a `state`.
pub(super) fn write_rows<R: Send, S: Send>(
    workers: Workers,
    mut rows: impl Iterator<Item = (R, usize)>,
    state: impl Fn() -> S,
    write: impl Fn(&mut S, R, &mut Vec<u8>) -> io::Result<()> + Sync,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut writers = Vec::from_iter((0..workers.count()).map(|_| (state(), Vec::new())));
    let mut next_task = || {
        let (mut task, mut weight) = (Vec::new(), 0);
        while weight < TASK_WEIGHT
            && let Some((row, letters)) = rows.next()
        {
            weight += ROW_WEIGHT + letters;
            task.push(row);
        }
        (weight > 0).then_some(task)
    };
    while let tasks =
        Vec::from_iter(writers.iter_mut().map_while(|writer| Some((writer, next_task()?))))
        && !tasks.is_empty()
    {
        let written = workers.map(tasks, |((state, buffer), task)| {
            buffer.clear();
            task.into_iter().try_for_each(|row| write(state, row, buffer)).map(|()| &*buffer)
        });
        written.into_iter().try_for_each(|buffer| out.write_all(buffer?))?;
    }
    Ok(())
}
