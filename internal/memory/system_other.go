//go:build !linux

package memory

func adviseHuge([]byte) {}

func physical() int64 { return 0 }
