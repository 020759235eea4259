//! 64 bytes of integers side by side. The compiler turns each operation into vector instructions.

/// How many 32-bit prices fill 64 bytes.
pub const LANES: usize = 16;

/// `N` integers, on which each operation acts lane by lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes<T = i32, const N: usize = LANES>(pub [T; N]);

impl<T: Copy + Ord, const N: usize> Lanes<T, N> {
    /// The same value in every lane.
    #[inline(always)]
    pub const fn all(value: T) -> Self {
        Self([value; N])
    }

    /// Combines the two values of each lane.
    #[inline(always)]
    pub fn zip(mut self, other: Self, operation: impl Fn(T, T) -> T) -> Self {
        // Without this barrier the compiler vectorises the caller's loop instead, with slow gathers.
        std::hint::black_box(());
        for lane in 0..N {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }

    /// The smaller value of each lane.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, T::min)
    }

    /// Whether every lane is below that of `other`.
    #[inline(always)]
    pub fn is_below(&self, other: &Self) -> bool {
        (0..N).fold(true, |all, lane| all & (self.0[lane] < other.0[lane]))
    }
}

impl Lanes {
    /// Callers add at most four values of at most C+1, so nothing wraps.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        self.zip(other, i32::wrapping_add)
    }
}
