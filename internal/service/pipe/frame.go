package pipe

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"io"
	"unsafe"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// longestHeader is far more than any header needs, since the bulk of a message is in its arrays.
const longestHeader = 1 << 20

// layout describes one of the arrays that follow a header.
type layout struct {
	Name  string `json:"name"`
	Type  string `json:"type"`
	Bytes int64  `json:"bytes"`
}

// text is a JSON array of numbers, for those that no machine type holds exactly.
type text []byte

// array is a named []int32, []int64, []float64, []bool or [text].
type array struct {
	name   string
	values any
}

func badFrame(format string, args ...any) error {
	return network.Errorf(network.CodeBadInput, "the message is malformed: "+format, args...)
}

// readRequest returns [io.EOF] if the input ends between messages.
func readRequest(in io.Reader) (*request, error) {
	var length uint32
	if err := binary.Read(in, binary.NativeEndian, &length); err != nil {
		return nil, err
	}
	if length > longestHeader {
		return nil, badFrame("its header has %d bytes, and the limit is %d", length, longestHeader)
	}
	header, err := readValues[byte](in, int64(length))
	if err != nil {
		return nil, err
	}
	r := &request{arrays: map[string]any{}}
	if err := json.Unmarshal(header, r); err != nil {
		return nil, badFrame("%v", err)
	}
	room := memory.Total() / 2
	for _, l := range r.Arrays {
		if l.Bytes > room {
			return nil, network.Errorf(network.CodeTooLarge, "the arrays would take over half of the machine's memory")
		}
		room -= l.Bytes
		r.arrays[l.Name], err = readArray(in, l)
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}

func readArray(in io.Reader, l layout) (any, error) {
	switch l.Type {
	case "int32":
		return readValues[int32](in, l.Bytes)
	case "int64":
		return readValues[int64](in, l.Bytes)
	case "float64":
		return readValues[float64](in, l.Bytes)
	case "text":
		raw, err := readValues[byte](in, l.Bytes)
		return text(raw), err
	case "bool":
		raw, err := readValues[byte](in, l.Bytes)
		marks := make([]bool, len(raw))
		for i, b := range raw {
			marks[i] = b != 0
		}
		return marks, err
	}
	return nil, badFrame("%.40q is not a type of array", l.Type)
}

// readValues reads straight into the slice that the problem will keep.
func readValues[T byte | int32 | int64 | float64](in io.Reader, bytes int64) ([]T, error) {
	size := int64(unsafe.Sizeof(T(0)))
	if bytes < 0 || bytes%size != 0 {
		return nil, badFrame("%d bytes are no whole number of entries", bytes)
	}
	values := memory.Make[T](int(bytes / size))
	if _, err := io.ReadFull(in, bytesOf(values)); err != nil {
		return nil, badFrame("it is cut short")
	}
	return values, nil
}

func bytesOf[T byte | int32 | int64 | float64](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}

func writeReply(out *bufio.Writer, r reply) error {
	var bodies [][]byte
	for _, a := range r.arrays {
		kind, body := encode(a.values)
		r.Arrays, bodies = append(r.Arrays, layout{a.name, kind, int64(len(body))}), append(bodies, body)
	}
	header, err := json.Marshal(r)
	if err != nil {
		return err
	}
	for _, part := range append([][]byte{binary.NativeEndian.AppendUint32(nil, uint32(len(header))), header}, bodies...) {
		_, _ = out.Write(part) // Flush reports any failure.
	}
	return out.Flush()
}

func encode(values any) (kind string, body []byte) {
	switch v := values.(type) {
	case []int64:
		return "int64", bytesOf(v)
	case []float64:
		return "float64", bytesOf(v)
	}
	return "text", values.(text)
}
