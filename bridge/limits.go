package bridge

import (
	"bytes"
	"cmp"
	"io"
	"io/fs"
	"strconv"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// Limits bound what [Read] takes in. See [network.Limits] for the fields and their defaults.
type Limits = network.Limits

// WithLimits replaces the default limits.
func WithLimits(l Limits) Option { return func(s *source) { s.limits = limits(l) } }

// limits are [Limits] with the methods that enforce them.
type limits Limits

func (l limits) withDefaults() limits {
	return limits{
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

func tooLarge(format string, args ...any) error {
	return network.Errorf(network.CodeTooLarge, format, args...)
}

// admitSize refuses a size before anything is allocated for it.
func (l *limits) admitSize(nodes, arcs int64) error {
	switch {
	case nodes > l.Nodes:
		return tooLarge("the problem has %d nodes, rows or states, and limits.nodes is %d", nodes, l.Nodes)
	case arcs > l.Arcs:
		return tooLarge("the problem has %d arcs, coefficients or pairs of transitions, and limits.arcs is %d", arcs, l.Arcs)
	}
	return l.admitNeed(memory.Footprint(nodes, arcs))
}

func (l *limits) admitNeed(need int64) error {
	if need > l.Memory {
		return tooLarge("a problem of this size needs about %d MB of memory, and the limit is %d MB", need>>20+1, l.Memory>>20)
	}
	return nil
}

// admitNumber judges a number by its text, since 1e999999999 is costly to read.
func (l *limits) admitNumber(field []byte) error {
	var digits int64
	for i, c := range field {
		if c-'0' <= 9 {
			digits++
		} else if c|0x20 == 'e' || c|0x20 == 'd' { // Fortran's D
			if e, _ := strconv.ParseInt(string(field[i+1:]), 10, 64); e > l.Exponent || e < -l.Exponent {
				return tooLarge("%.40q has an exponent past limits.exponent, which is %d", field, l.Exponent)
			}
			break
		}
	}
	if digits > l.Digits {
		return tooLarge("a number has %d digits, and limits.digits is %d", digits, l.Digits)
	}
	return nil
}

// admitJSON judges the depth and the numbers of a text, and says where it stopped.
func (l *limits) admitJSON(raw []byte) (at int, _ error) {
	for depth := int64(0); at < len(raw); at++ {
		switch c := raw[at]; {
		case c == '"':
			at = stringEnd(raw, at)
		case c == '{' || c == '[':
			depth++
			if depth > l.Nesting {
				return at, tooLarge("the JSON is nested deeper than limits.nesting, which is %d", l.Nesting)
			}
		case c == '}' || c == ']':
			depth--
		case c-'0' <= 9:
			length := len(raw) - at - len(bytes.TrimLeft(raw[at:], "0123456789.eE+-"))
			if err := l.admitNumber(raw[at:][:length]); err != nil {
				return at, err
			}
			at += length - 1
		}
	}
	return at, nil
}

// packed limits the bytes of the file itself. A file whose size is known to be too large is not read.
func (l *limits) packed(r io.Reader) io.Reader {
	limit := &limited{r, l.Bytes, tooLarge("the file is longer than limits.bytes, which is %d", l.Bytes)}
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Size() > l.Bytes {
			limit.left = 0
		}
	}
	return limit
}

// unpacked keeps a small compressed file from unpacking for ever.
func (l *limits) unpacked(r io.Reader) io.Reader {
	if l.UnpackedBytes > l.Memory/2 {
		err := tooLarge("the file's text is longer than half the memory limit, which is %d MB", l.Memory>>20)
		return &limited{r, l.Memory / 2, err}
	}
	err := tooLarge("the file's text is longer than limits.unpacked_bytes, which is %d", l.UnpackedBytes)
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
