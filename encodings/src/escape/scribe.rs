//! What a walk through the cuts tells the writer of its proof.

use std::io;

/// What is known of one part's share in a sum.
#[derive(Clone, Copy)]
pub(super) enum Term<'a> {
    /// The part has chosen this option.
    Takes(usize),
    /// Every option of the part that is still open has at least this value.
    AtLeast(u32),
    /// Any of these options, which the sum drops.
    AnyOf(&'a [usize]),
}

/// Turns a walk into a proof. Branches nest, and `cut` is always the options chosen, in that order.
///
/// The reasons for the drops of one branch come latest first, and each may rest on earlier drops.
pub(super) trait Scribe {
    /// Whether a branch must give the reasons for all its drops before it has children. If not, it gives
    /// them afterwards, and only for the drops that were needed.
    const EXPLAINS_FIRST: bool;

    /// A branch begins.
    fn open_branch(&mut self) -> io::Result<()>;

    /// These terms, one for each part, exceed an inequality.
    fn exclude_sum(&mut self, inequality: usize, terms: &[Term]) -> io::Result<()>;

    /// The sums of the present branch have dropped these options. Only called if [`Self::EXPLAINS_FIRST`].
    fn conclude_drops(&mut self, _cut: &[usize], _dropped: &[usize]) -> io::Result<()> {
        Ok(())
    }

    /// Under `cut`, which has one option more than the present branch, a child holds a refuted state.
    fn exclude_holding(&mut self, refuted: usize, child: usize, cut: &[usize]) -> io::Result<()>;

    /// No cut of the present branch escapes: a sum is exceeded, or the part `exhausted` has no option left.
    /// `children` are the options that were ruled out by a branch of their own.
    fn close_branch(&mut self, cut: &[usize], exhausted: Option<usize>, children: &[usize])
    -> io::Result<()>;
}
