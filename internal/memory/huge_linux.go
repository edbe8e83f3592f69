package memory

import "golang.org/x/sys/unix"

// adviseHuge is only a hint, so its failure is ignored. Go aligns large objects
// to pages, as madvise requires.
func adviseHuge(b []byte) { _ = unix.Madvise(b, unix.MADV_HUGEPAGE) }
