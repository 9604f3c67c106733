//! Puts the start of the heap on huge pages.
//!
//! Z3 starts by filling two tables of 8 MB. On small pages that takes 4,000 page faults, and each later
//! fork copies as many entries. On an easy task that is a fifth of the whole time.

/// Room for those tables and for a small program. It is below the greatest threshold that glibc takes.
const BYTES: usize = 30 << 20;

/// It does nothing where the kernel has no huge pages to give.
pub fn prefer_huge_pages() {
    let threshold = (BYTES + (1 << 20)) as libc::c_int;
    // SAFETY: the advice is about whole pages inside a block that is ours, and changes no contents.
    unsafe {
        // So the block comes from the heap, and stays a part of it when it is freed.
        libc::mallopt(libc::M_MMAP_THRESHOLD, threshold);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * threshold);
        let block = libc::memalign(libc::sysconf(libc::_SC_PAGESIZE) as usize, BYTES);
        if !block.is_null() {
            libc::madvise(block, BYTES, libc::MADV_HUGEPAGE);
            libc::free(block);
        }
    }
}
