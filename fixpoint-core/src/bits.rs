//! One flag for each of a dense range of numbers.

/// A growable array of flags. Flags past its end read as clear.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    #[inline]
    pub fn get(&self, index: usize) -> bool {
        self.0.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    #[inline]
    pub fn set(&mut self, index: usize, value: bool) {
        if index / 64 >= self.0.len() {
            self.0.resize(index / 64 + 1, 0);
        }
        let word = &mut self.0[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(value) << (index % 64);
    }

    #[inline]
    pub fn prefetch(&self, index: usize) {
        crate::memory::prefetch(&self.0, index / 64);
    }

    /// The set flags, in ascending order.
    pub fn ones(&self) -> impl Iterator<Item = usize> + Clone + use<'_> {
        ones(&self.0)
    }
}

/// The positions of the set bits of `words`, in ascending order.
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> + Clone + use<'_> {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(index * 64 + bit)
        })
    })
}
