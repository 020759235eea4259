//! Fitting the parts of a state into distinct pieces.

use crate::Pair;

/// Whether one part fits in another. Each is written larger shore first.
pub(super) fn fits(guest: Pair, host: Pair) -> bool {
    guest.0 <= host.0 && guest.1 <= host.1
}

/// Gives each guest a piece of its own that it fits in, and returns whether that is possible. The guests come
/// by falling larger shore. Each piece has a label, and `placed` gets that of each guest's host.
///
/// Greedy choice is exact: a piece that is wide enough for one guest is so for all later ones, so the one to
/// spend is that with the least smaller shore. The pieces end up in another order.
pub(super) fn place<T: Copy>(
    guests: &[Pair],
    mut pieces: &mut [(Pair, T)],
    mut placed: impl FnMut(Pair, T),
) -> bool {
    for &guest in guests {
        let fitting = pieces.iter().enumerate().filter(|(_, (piece, _))| fits(guest, *piece));
        let Some((host, &(_, label))) = fitting.min_by_key(|(_, (piece, _))| piece.1) else { return false };
        placed(guest, label);
        pieces.swap(0, host);
        pieces = &mut pieces[1..];
    }
    true
}
