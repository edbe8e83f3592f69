package format

import (
	"cmp"
	"io"
	"io/fs"
	"strconv"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// Limits are [network.Limits] with the methods that enforce them.
type Limits network.Limits

// WithDefaults fills in the limits that are zero.
func (l Limits) WithDefaults() Limits {
	return Limits{
		Memory:        cmp.Or(l.Memory, memory.Total()),
		Bytes:         cmp.Or(l.Bytes, 8<<30),
		UnpackedBytes: cmp.Or(l.UnpackedBytes, 16<<30),
		Nodes:         cmp.Or(l.Nodes, 500e6),
		Arcs:          cmp.Or(l.Arcs, 500e6),
		Digits:        max(cmp.Or(l.Digits, 1000), kernel.MostDigits),
		Exponent:      cmp.Or(l.Exponent, 400),
		Nesting:       cmp.Or(l.Nesting, 16),
	}
}

// TooLarge returns the error for input that is past a limit.
func TooLarge(format string, args ...any) error {
	return network.Errorf(network.CodeTooLarge, format, args...)
}

// AdmitSize refuses a size before anything is allocated for it.
func (l *Limits) AdmitSize(nodes, arcs int64) error {
	switch {
	case nodes > l.Nodes:
		return TooLarge("the problem has %d nodes, rows or states, and limits.nodes is %d", nodes, l.Nodes)
	case arcs > l.Arcs:
		return TooLarge("the problem has %d arcs, coefficients or pairs of transitions, and limits.arcs is %d", arcs, l.Arcs)
	}
	return l.AdmitNeed(memory.Footprint(nodes, arcs))
}

// AdmitNeed refuses a need for more bytes of memory than there are.
func (l *Limits) AdmitNeed(need int64) error {
	if need > l.Memory {
		return TooLarge("a problem of this size needs about %d MB of memory, and the limit is %d MB", need>>20+1, l.Memory>>20)
	}
	return nil
}

// AdmitNumber judges a number by its text, since 1e999999999 is costly to read.
func (l *Limits) AdmitNumber(field []byte) error {
	var digits int64
	for i, c := range field {
		if c-'0' <= 9 {
			digits++
		} else if c|0x20 == 'e' || c|0x20 == 'd' { // Fortran's D
			if e, _ := strconv.ParseInt(string(field[i+1:]), 10, 64); e > l.Exponent || e < -l.Exponent {
				return TooLarge("%.40q has an exponent past limits.exponent, which is %d", field, l.Exponent)
			}
			break
		}
	}
	if digits > l.Digits {
		return TooLarge("a number has %d digits, and limits.digits is %d", digits, l.Digits)
	}
	return nil
}

// Packed limits the bytes of the file itself. A file whose size is known to be too large is not read.
func (l *Limits) Packed(r io.Reader) io.Reader {
	limit := &limited{r, l.Bytes, TooLarge("the file is longer than limits.bytes, which is %d", l.Bytes)}
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Size() > l.Bytes {
			limit.left = 0
		}
	}
	return limit
}

// Unpacked keeps a small compressed file from unpacking for ever.
func (l *Limits) Unpacked(r io.Reader) io.Reader {
	if l.UnpackedBytes > l.Memory/2 {
		err := TooLarge("the file's text is longer than half the memory limit, which is %d MB", l.Memory>>20)
		return &limited{r, l.Memory / 2, err}
	}
	err := TooLarge("the file's text is longer than limits.unpacked_bytes, which is %d", l.UnpackedBytes)
	return &limited{r, l.UnpackedBytes, err}
}

type limited struct {
	r    io.Reader
	left int64
	err  error
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	l.left -= int64(n)
	if l.left < 0 {
		return 0, l.err
	}
	return n, err
}

// IsTooLarge reports whether an error is that of a limit.
func IsTooLarge(err error) bool { return network.AsError(err, "").Code == network.CodeTooLarge }
