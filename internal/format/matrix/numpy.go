package matrix

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// numpyHeader describes the array in a .npy file.
type numpyHeader struct {
	rows, columns int64
	byColumn      bool // Fortran's order
	bigEndian     bool
	kind          byte // f, i, u or b
	size          int  // of an entry, in bytes
}

var (
	numpyType  = format.NewPattern(`['"]descr['"]\s*:\s*['"]([<>|=]?)(f[48]|[iu][1248]|b1)['"]`)
	numpyShape = format.NewPattern(`['"]shape['"]\s*:\s*\(\s*(\d{1,9})L?\s*,\s*(\d{1,9})L?\s*,?\s*\)`)
	numpyOrder = format.NewPattern(`['"]fortran_order['"]\s*:\s*(True|False)`)
)

func readNumPyHeader(in io.Reader) (h numpyHeader, _ error) {
	start := make([]byte, len(NumPyMagic)+2)
	length := make([]byte, 4)
	if _, err := io.ReadFull(in, start); err != nil {
		return h, err
	}
	lengthBytes := 4
	if major := start[len(NumPyMagic)]; major == 1 {
		lengthBytes = 2
	}
	if _, err := io.ReadFull(in, length[:lengthBytes]); err != nil {
		return h, err
	}
	header, err := io.ReadAll(io.LimitReader(in, min(int64(binary.LittleEndian.Uint32(length)), format.LongestLine)))
	if err != nil {
		return h, err
	}
	kind, shape, order := numpyType().FindSubmatch(header), numpyShape().FindSubmatch(header), numpyOrder().FindSubmatch(header)
	if kind == nil || shape == nil || order == nil {
		return h, fmt.Errorf("a .npy file must hold two dimensions of integers, float32 or float64, but this has %.80q", header)
	}
	h.bigEndian, h.kind, h.size = string(kind[1]) == ">", kind[2][0], int(kind[2][1]-'0')
	h.byColumn = string(order[1]) == "True"
	h.rows, _ = strconv.ParseInt(string(shape[1]), 10, 64) // The pattern admits only digits.
	h.columns, _ = strconv.ParseInt(string(shape[2]), 10, 64)
	return h, nil
}

// ReadNumPy reads a bare matrix as numpy.save writes it.
func ReadNumPy(s *format.Source, in *bufio.Reader) (network.Problem, error) {
	h, err := readNumPyHeader(in)
	if err != nil {
		return nil, format.Unreadable(err)
	}
	if h.rows == 0 || h.columns == 0 {
		return nil, s.Errorf("the matrix has no costs")
	}
	if err := s.AdmitSize(h.rows+h.columns, h.rows*h.columns); err != nil {
		return nil, err
	}
	size := h.rows * h.columns * int64(h.size)
	data, err := io.ReadAll(io.LimitReader(in, size+1))
	switch {
	case err != nil:
		return nil, format.Unreadable(err)
	case int64(len(data)) < size:
		return nil, format.Unreadable(io.ErrUnexpectedEOF)
	case int64(len(data)) > size:
		s.Warnf("what follows the first array is ignored")
	}
	cells := &costCells{rows: int(h.rows), columns: int(h.columns)}
	if h.kind != 'f' {
		h.integers(cells, data)
	} else if err := h.floats(s, cells, data); err != nil {
		return nil, err
	}
	return cells.problem(s)
}

// bits returns a cell's entry, where cells count row by row.
func (h numpyHeader) bits(data []byte, cell int) (bits uint64) {
	if h.byColumn {
		cell = cell%int(h.columns)*int(h.rows) + cell/int(h.columns)
	}
	entry := data[cell*h.size:][:h.size]
	if h.size == 8 && !h.bigEndian {
		return binary.LittleEndian.Uint64(entry)
	}
	for i, b := range entry {
		if h.bigEndian {
			i = h.size - 1 - i
		}
		bits |= uint64(b) << (8 * i)
	}
	return bits
}

func (h numpyHeader) integers(cells *costCells, data []byte) {
	unused := 64 - 8*h.size
	for cell := range cells.rows * cells.columns {
		bits := h.bits(data, cell)
		if h.kind == 'i' {
			cells.add(network.NewDecimal(int64(bits<<unused)>>unused, 0))
			continue
		}
		half := network.NewDecimal(int64(bits>>1), 0) // The whole may not fit int64.
		cells.add(half.Add(half).Add(network.NewDecimal(int64(bits&1), 0)))
	}
}

// floats reads each entry as the shortest decimal that rounds to it.
func (h numpyHeader) floats(s *format.Source, cells *costCells, data []byte) error {
	const exactInFloat = 1 << 53
	values := make([]float64, cells.rows*cells.columns)
	whole, warned := true, false
	for cell := range values {
		x := math.Float64frombits(h.bits(data, cell))
		if h.size == 4 {
			x = widened(math.Float32frombits(uint32(h.bits(data, cell))))
		}
		switch {
		case math.IsNaN(x):
			return s.Errorf("row %d, column %d holds NaN; to forbid a pair, use inf", cell/cells.columns+1, cell%cells.columns+1)
		case !math.IsInf(x, 0):
			values[cell] = x
			whole = whole && x == math.Trunc(x) && math.Abs(x) < exactInFloat
			continue
		case x > 0 && s.MaxFlow:
			cells.infinite = append(cells.infinite, cell)
		case x < 0 && !warned:
			warned = true
			s.Warnf(minusInfinity)
		}
		if cells.forbidden == nil {
			cells.forbidden = make([]bool, len(values))
		}
		cells.forbidden[cell] = true
	}
	cells.cost = network.Floats(values)
	if whole {
		units := make([]int64, len(values))
		for cell, x := range values {
			units[cell] = int64(x)
		}
		cells.cost = network.Ints(units, 0)
	}
	return nil
}

// widened returns the float64 that prints as a float32 does, so that 0.1 stays 0.1.
func widened(x float32) float64 {
	var digits [32]byte
	shortest := strconv.AppendFloat(digits[:0], float64(x), 'e', -1, 32)
	wide, _ := strconv.ParseFloat(string(shortest), 64) // It reads what it prints.
	return wide
}

// NumPyMagic starts a .npy file.
const NumPyMagic = "\x93NUMPY"
