package bridge

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

func TestEachLimitRefusesByName(t *testing.T) {
	z, _ := zstd.NewWriter(nil)
	const long, mps = "1.0000000000000000000001", "NAME\nROWS\n N c\n L r\nCOLUMNS\n x c 1 r X\n y r 1\nENDATA\n"
	for _, c := range []struct {
		name   string
		limits Limits
		files  []string
	}{
		{"limits.bytes", Limits{Bytes: 9}, []string{"p min 2 0\n"}},
		{"limits.unpacked_bytes", Limits{UnpackedBytes: 999}, []string{
			string(z.EncodeAll([]byte("p min 2 0"+strings.Repeat("\n", 999)), nil)),
		}},
		{"limits.nodes", Limits{Nodes: 1}, []string{
			"p min 2 0", "from,to,cost\na,b,1", `{"arcs":[{"from":1,"to":2,"cost":1}]}`, "state,action,next,p,cost\n1,1,2,1,1",
		}},
		{"limits.arcs", Limits{Arcs: 1}, []string{
			"1 1 10 2 2 20 1 9 20 0 0 0 0 1 5", "from,to,cost\na,b,1\na,b,1", strings.Replace(mps, "X", "1", 1),
		}},
		{"limits.digits", Limits{Digits: 20}, []string{
			"p min 1 1\na 1 1 0 1 " + long, "from,to,cost\na,b," + long, strings.Replace(mps, "X", long, 1),
		}},
		{"limits.exponent", Limits{Exponent: 5}, []string{
			"p min 1 1\na 1 1 0 1 1e-6", `{"arcs":[{"from":"\"","to":2,"cost":1E+6}]}`, strings.Replace(mps, "X", "1D6", 1),
		}},
		{"limits.nesting", Limits{Nesting: 2}, []string{`{"arcs":[{"from":"]]","to":2,"cost":1}]}`}},
		{"memory", Limits{Memory: 1 << 20}, []string{"p min 9999 0"}},
	} {
		for _, file := range c.files {
			read(t, file)
			_, _, err := Read(strings.NewReader(file), WithLimits(c.limits))
			e, ok := errors.AsType[*network.Error](err)
			if !ok || e.Code != network.CodeTooLarge || !strings.Contains(e.Message, c.name) {
				t.Errorf("%.60q past %s: got %#v", file, c.name, err)
			}
		}
	}
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	return copy(p, bytes.Repeat([]byte{byte(e)}, len(p))), nil
}

func TestOnlyJSONMayHaveAVeryLongLine(t *testing.T) {
	_, _, err := Read(io.MultiReader(strings.NewReader("p min 1 0\nc"), endless('x')))
	if err == nil || !strings.Contains(err.Error(), "line 2 is longer") {
		t.Errorf("got %v", err)
	}
	read(t, `{"arcs":[]`+strings.Repeat(" ", 3*format.LongestLine)+"}")
}
