//! Hints to the processor and the kernel. None of them changes what a program computes.

#[inline(always)]
fn prefetch_address(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults and reads nothing that the program can observe, whatever the address, and
    // SSE is part of every x86-64 processor. docs/performance.md has the gain.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Starts loading `slice[index]` into the cache, so that several misses overlap. Any index is allowed.
#[inline(always)]
pub fn prefetch<T>(slice: &[T], index: usize) {
    if size_of::<T>() > 0 {
        prefetch_address(slice.as_ptr().wrapping_add(index).cast());
    }
}

/// Starts loading every cache line of `slice[start..start + len]`.
#[inline(always)]
pub(crate) fn prefetch_range<T>(slice: &[T], start: usize, len: usize) {
    if size_of::<T>() > 0 {
        let stride = (64 / size_of::<T>()).max(1);
        let mut at = 0;
        while at < len {
            prefetch(slice, start + at);
            at += stride;
        }
        prefetch(slice, start + len.saturating_sub(1));
    }
}

/// Starts loading every cache line of a value, but nothing that it points to.
#[inline(always)]
pub(crate) fn prefetch_bytes<T>(value: &T) {
    (0..size_of::<T>())
        .step_by(64)
        .for_each(|offset| prefetch_address(std::ptr::from_ref(value).cast::<u8>().wrapping_add(offset)));
}

/// An empty vector for a table that is read at random, on huge pages where the system offers them.
pub(crate) fn table<T>(capacity: usize) -> Vec<T> {
    let vector = Vec::<T>::with_capacity(capacity);
    #[cfg(target_os = "linux")]
    {
        const PAGE: usize = 4096;
        let bytes = capacity * size_of::<T>();
        if bytes >= 2 << 20 {
            // Whole pages, so that the allocation stays one mapping and can still grow without a copy.
            let before = vector.as_ptr().addr() % PAGE;
            let start = vector.as_ptr().cast::<u8>().wrapping_sub(before).cast_mut();
            // SAFETY: the pages overlap a live allocation, and MADV_HUGEPAGE changes neither their contents
            // nor their validity; a refusal is harmless. docs/performance.md has the gain.
            unsafe { libc::madvise(start.cast(), before + bytes, libc::MADV_HUGEPAGE) };
        }
    }
    vector
}

/// Makes room for `more` items in a vector that is to become a `table`.
#[inline(always)]
pub fn reserve<T>(vector: &mut Vec<T>, more: usize) {
    if vector.capacity() - vector.len() < more {
        grow(vector, more);
    }
}

#[cold]
fn grow<T>(vector: &mut Vec<T>, more: usize) {
    if size_of_val(&vector[..]) >= 8 << 20 {
        // It is a table already, and grows by remapping.
        return vector.reserve(more);
    }
    let mut larger = table(vector.len() + more.max(vector.len()));
    larger.append(vector);
    *vector = larger;
}

/// A [`table`] of `len` copies of `value`, with room to grow by a quarter before it moves.
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Vec<T> {
    let mut vector = table(len + len / 4);
    vector.resize(len, value);
    vector
}
