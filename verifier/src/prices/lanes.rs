//! Sixteen integers side by side. The compiler turns each operation into vector instructions.

pub const LANES: usize = 16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lanes(pub [i32; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn zip(mut self, other: Self, operation: impl Fn(i32, i32) -> i32) -> Self {
        // Without this barrier the compiler vectorises the caller's loop instead, with slow gathers.
        std::hint::black_box(());
        for lane in 0..LANES {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }

    /// Callers add or subtract at most four values of at most C+1, so nothing wraps.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        self.zip(other, i32::wrapping_add)
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        self.zip(other, i32::wrapping_sub)
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, i32::min)
    }

    #[inline(always)]
    pub fn any_negative(self) -> bool {
        self.0.iter().fold(0, |bits, value| bits | value) < 0
    }
}
