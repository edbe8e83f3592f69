package network

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// editVector is a vector as an edit has it in JSON: a list of numbers, or a [packedVector].
type editVector Vector

// packedVector has a vector's entries in one of its fields, little-endian. JSON has them in base64.
type packedVector struct {
	Int32   []byte `json:"int32,omitempty"`
	Int64   []byte `json:"int64,omitempty"`
	Float64 []byte `json:"float64,omitempty"`
}

// MarshalJSON packs the entries if a machine's type holds them exactly.
func (e *editVector) MarshalJSON() ([]byte, error) {
	v := (*Vector)(e)
	switch {
	case v.length == 0:
	case v.floats != nil:
		return json.Marshal(packedVector{Float64: pack(v.floats)})
	case v.units != nil && v.scale == 0 && slices.Min(v.units) >= math.MinInt32 && slices.Max(v.units) <= math.MaxInt32:
		return json.Marshal(packedVector{Int32: pack(converted[int32](v.units))})
	case v.units != nil && v.scale == 0:
		return json.Marshal(packedVector{Int64: pack(v.units)})
	}
	list := []byte{'['}
	for i := range v.length {
		switch d := v.At(i); {
		case d.large == plusInfinity:
			list = append(list, `"inf"`...)
		case !d.isFinite():
			return nil, fmt.Errorf("entry %d is %v", i+1, d)
		default:
			list = d.appendTo(list)
		}
		list = append(list, ',')
	}
	return append(bytes.TrimSuffix(list, []byte{','}), ']'), nil
}

func pack[T int32 | int64 | float64](values []T) []byte {
	packed, _ := binary.Append(nil, binary.LittleEndian, values) // These types have a fixed size.
	return packed
}

func unpack[T int32 | int64 | float64](packed []byte) ([]T, error) {
	size := binary.Size(T(0))
	if len(packed)%size != 0 {
		return nil, fmt.Errorf("%d bytes are no whole number of entries", len(packed))
	}
	values := make([]T, len(packed)/size)
	_, err := binary.Decode(packed, binary.LittleEndian, values)
	return values, err
}

func converted[To, From int32 | int64](values []From) []To {
	out := make([]To, len(values))
	for i, value := range values {
		out[i] = To(value)
	}
	return out
}

// readVector takes valid JSON.
func readVector(p **Vector, raw []byte) (err error) {
	*p = new(Vector)
	if raw[0] == '[' {
		**p, err = readList(raw[1 : len(raw)-1])
	} else {
		**p, err = readPacked(raw)
	}
	return err
}

func readList(entries []byte) (v Vector, _ error) {
	if len(bytes.TrimSpace(entries)) == 0 {
		return v, nil
	}
	for field := range bytes.SplitSeq(entries, []byte{','}) {
		field = bytes.TrimSpace(field)
		d, err := ParseDecimal(string(field))
		switch {
		case err == nil:
			v.Append(d)
		case isNoLimit(field):
			v.Append(Decimal{large: plusInfinity})
		default:
			return v, fmt.Errorf("entry %d: %w", v.length+1, err)
		}
	}
	return v, nil
}

var errNoVector = errors.New(`it must be a list of numbers, or have one of "int32", "int64" and "float64" in base64`)

func readPacked(raw []byte) (Vector, error) {
	kind, packed, err := packedParts(raw)
	if err != nil {
		return Vector{}, errNoVector
	}
	switch kind {
	case "int32":
		values, err := unpack[int32](packed)
		return Ints(converted[int64](values), 0), err
	case "int64":
		values, err := unpack[int64](packed)
		return Ints(values, 0), err
	case "float64":
		values, err := unpack[float64](packed)
		return Floats(values), err
	}
	return Vector{}, errNoVector
}

// packedParts returns the one key of a valid JSON object, and the bytes that it has in base64.
func packedParts(raw []byte) (key string, packed []byte, err error) {
	parts := bytes.SplitN(raw, []byte{'"'}, 6)
	hasShape := len(parts) == 5 && string(bytes.TrimSpace(parts[0])) == "{" && string(bytes.TrimSpace(parts[2])) == ":"
	// Most texts can be cut at their quotes. The JSON decoder would read their megabytes three times.
	if hasShape && bytes.IndexByte(raw, '\\') < 0 {
		packed, err = base64.StdEncoding.AppendDecode(nil, parts[3])
		return string(parts[1]), packed, err
	}
	var object map[string][]byte
	if err := json.Unmarshal(raw, &object); err != nil || len(object) != 1 {
		return "", nil, errNoVector
	}
	key = slices.Collect(maps.Keys(object))[0]
	if object[key] == nil {
		return "", nil, errNoVector
	}
	return key, object[key], nil
}
