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

// longestHeader is far more than any request's header needs, since the bulk of a message is in its arrays.
const longestHeader = 1 << 20

// layout describes one of the arrays that follow a header.
type layout struct {
	Name  string `json:"name"`
	Type  string `json:"type"`
	Bytes int64  `json:"bytes"`
}

// text is JSON: an array of strings, or of numbers that no machine type holds exactly.
type text []byte

// array is a named []int32, []int64, []float64, []bool, []byte or [text].
type array struct {
	name   string
	values any
}

func badFrame(format string, args ...any) error {
	return badInput("the message is malformed: "+format, args...)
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
	header, err := readBytes(in, int64(length))
	if err != nil {
		return nil, err
	}
	return parseRequest(header, func(_ int, bytes int64) ([]byte, error) { return readBytes(in, bytes) })
}

// readBytes reads straight into the storage that the problem will keep, which is aligned for any type.
func readBytes(in io.Reader, bytes int64) ([]byte, error) {
	body := bytesOf(memory.Make[int64](int(bytes+7) / 8))[:bytes]
	if _, err := io.ReadFull(in, body); err != nil {
		return nil, badFrame("it is cut short")
	}
	return body, nil
}

var entrySizes = map[string]int64{"int32": 4, "int64": 8, "float64": 8, "bool": 1, "text": 1, "bytes": 1}

// parseRequest asks for the bytes of each array in turn. The request shares them, and never changes them.
func parseRequest(header []byte, bodyOf func(i int, bytes int64) ([]byte, error)) (*request, error) {
	r := &request{arrays: map[string]any{}}
	if err := json.Unmarshal(header, r); err != nil {
		return nil, badFrame("%v", err)
	}
	room := memory.Total() / 2
	for i, l := range r.Arrays {
		switch size := entrySizes[l.Type]; {
		case size == 0:
			return nil, badFrame("%.40q is not a type of array", l.Type)
		case l.Bytes < 0 || l.Bytes%size != 0:
			return nil, badFrame("%d bytes are no whole number of entries", l.Bytes)
		case l.Bytes > room:
			return nil, network.Errorf(network.CodeTooLarge, "the arrays would take over half of the machine's memory")
		}
		room -= l.Bytes
		body, err := bodyOf(i, l.Bytes)
		if err != nil {
			return nil, err
		}
		if int64(len(body)) != l.Bytes {
			return nil, badFrame("the array %.40q is missing", l.Name)
		}
		r.arrays[l.Name] = decode(l.Type, body)
	}
	return r, nil
}

func decode(kind string, body []byte) any {
	switch kind {
	case "int32":
		return valuesOf[int32](body)
	case "int64":
		return valuesOf[int64](body)
	case "float64":
		return valuesOf[float64](body)
	case "text":
		return text(body)
	case "bool":
		marks := make([]bool, len(body))
		for i, b := range body {
			marks[i] = b != 0
		}
		return marks
	}
	return body
}

func valuesOf[T int32 | int64 | float64](body []byte) []T {
	if len(body) == 0 {
		return []T{}
	}
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(body))), len(body)/int(unsafe.Sizeof(T(0))))
}

func bytesOf[T int32 | int64 | float64](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}

// message is a reply or an event as it is sent.
type message struct {
	parts   [][]byte
	isEvent bool
}

func (r reply) encode() message {
	parts := make([][]byte, 2, 2+len(r.arrays))
	for _, a := range r.arrays {
		kind, body := encode(a.values)
		r.Arrays, parts = append(r.Arrays, layout{a.name, kind, int64(len(body))}), append(parts, body)
	}
	header, err := json.Marshal(&r)
	if err != nil {
		return refusal(err).encode()
	}
	parts[0], parts[1] = binary.NativeEndian.AppendUint32(nil, uint32(len(header))), header
	return message{parts, r.Event != nil}
}

func encode(values any) (kind string, body []byte) {
	switch v := values.(type) {
	case []int64:
		return "int64", bytesOf(v)
	case []float64:
		return "float64", bytesOf(v)
	case text:
		return "text", v
	}
	return "bytes", values.([]byte)
}

func (m message) size() (bytes int) {
	for _, part := range m.parts {
		bytes += len(part)
	}
	return bytes
}

func (m message) write(out *bufio.Writer) error {
	for _, part := range m.parts {
		_, _ = out.Write(part) // Flush reports any failure.
	}
	return out.Flush()
}
