use super::Bits;

/// Windows that slide to the right over a text and share their start (the paper's section 3.2).
///
/// The text is a row of *units*, between which it may be cut: symbols, blocks or pages. Starts and
/// ends count units, and an end is exclusive. Methods may panic on a window that was not opened,
/// and on moving past the last unit.
pub trait Windows {
    /// How many units the text has.
    fn units(&self) -> usize;

    /// How many symbols precede `unit`, which may be `units()`.
    fn offset(&self, unit: usize) -> usize;

    /// Starts afresh, with `count` empty windows at unit 0.
    fn open(&mut self, count: usize);

    /// Empties every window, and leaves the start where it is.
    fn clear(&mut self);

    /// Where all windows start.
    fn start(&self) -> usize;

    /// Where `window` ends, which is the start if it is empty.
    fn end(&self, window: usize) -> usize;

    /// Moves the start of all windows one unit to the right.
    fn remove(&mut self);

    /// Moves the end of `window` one unit to the right.
    fn append(&mut self, window: usize);

    /// The compressed size of `window`, which is not empty.
    fn size(&mut self, window: usize) -> Bits;

    /// The most that cutting any piece in two can add to its size, if that is known. It lets a
    /// search do with fewer long windows.
    fn cut_cost(&self) -> Option<Bits> {
        None
    }

    /// Appends to `window` until it is larger than `limit`, or ends at `last`. That lies after the
    /// start, and not before the window's end.
    ///
    /// An implementation may take a shorter way that gives the same result for monotone sizes.
    fn grow(&mut self, window: usize, limit: Bits, last: usize) -> Reach {
        grow_by_units(self, window, limit, last)
    }
}

/// A piece that begins at the windows' start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The unit at which it ends.
    pub end: usize,
    /// Its compressed size.
    pub size: Bits,
}

/// The pieces on either side of the limit that was given to [`Windows::grow`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reach {
    /// The longest piece within the limit, unless the window was beyond it already.
    pub within: Option<Edge>,
    /// The window as it now is, unless it is still within the limit.
    pub beyond: Option<Edge>,
}

pub(super) fn grow_by_units<W: Windows + ?Sized>(
    windows: &mut W,
    window: usize,
    limit: Bits,
    last: usize,
) -> Reach {
    if windows.end(window) == windows.start() {
        windows.append(window);
    }
    let mut within = None;
    loop {
        let edge = Edge { end: windows.end(window), size: windows.size(window) };
        if edge.size > limit {
            return Reach { within, beyond: Some(edge) };
        }
        within = Some(edge);
        if edge.end >= last {
            return Reach { within, beyond: None };
        }
        windows.append(window);
    }
}
