package bridge

import (
	"bytes"
	"errors"
	"io"
	"strconv"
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

// counted repeats a text with a number in it, and counts what has been taken of that.
type counted struct {
	form          string
	number, taken int
	rest          string
}

func (c *counted) Read(p []byte) (int, error) {
	const most = 8 << 20
	if c.taken > most {
		return 0, io.EOF
	}
	if c.rest == "" {
		c.number++
		c.rest = strings.ReplaceAll(c.form, "$", strconv.Itoa(c.number))
	}
	n := copy(p, c.rest)
	c.rest, c.taken = c.rest[n:], c.taken+n
	return n, nil
}

func TestEveryReaderMeetsALimitAsItReads(t *testing.T) {
	for start, form := range map[string]string{
		`{"arcs":[`:                      `{"from":1,"to":$,"cost":1},`,
		`{"nodes":[`:                     `{"id":$},`,
		`{"links":[`:                     `{"source":1,"target":$},`,
		`{"variables":[`:                 `{"name":$},`,
		`{"constraints":[`:               `{"upper":$},`,
		"NAME\nROWS\n":                   " L r$\n",
		"NAME\nROWS\n N c\nCOLUMNS\n":    " x$ c 1\n",
		"min\n":                          " + x$\n",
		"min\n x\nst\n x >= 0\nBounds\n": " x$ <= 1\n",
		"p min 2 1\n":                    "a 1 2 0 1 $\n",
		"from,to,cost\n":                 "a,b,$\n",
		mdpHeader:                        "$,1,1,1,1\n",
		"<graphml><graph>":               `<node id="$"/>`,
		"@nodes\nlabel\n":                "$\n",
		"<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n": "1 2 1 1 $\n",
		"%%MatrixMarket matrix coordinate real general\n999 999 999\n":  "1 1 $\n",
		",X,Y\n": "r$,1,2\n",
	} {
		rest := &counted{form: form}
		_, _, err := Read(io.MultiReader(strings.NewReader(start), rest), WithLimits(Limits{Nodes: 100, Arcs: 100}))
		const lookAhead = 5 << 20 // A matrix is recognised by its first 4 MiB.
		if err == nil || !strings.Contains(err.Error(), "limits.") || rest.taken > lookAhead {
			t.Errorf("%q: after %d bytes: %v", start, rest.taken, err)
		}
	}
	rows := sheetOf(strings.Repeat("<row><c><v>1</v></c><c><v>2</v></c><c><v>3</v></c></row>", 200) + "<<")
	refused(t, withSheet(t, book(t, sheets{"Lanes": laneRows}, nil), rows), "limits.arcs", WithLimits(Limits{Nodes: 5, Arcs: 5}))
}
