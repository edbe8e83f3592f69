package memory

import "golang.org/x/sys/unix"

// adviseHuge is only a hint, so its failure is ignored. Go aligns large objects
// to pages, as madvise requires.
func adviseHuge(b []byte) { _ = unix.Madvise(b, unix.MADV_HUGEPAGE) }

func physical() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	return int64(info.Totalram) * int64(info.Unit)
}
