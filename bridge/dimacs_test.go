package bridge

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

func read(t testing.TB, file string, options ...Option) network.Problem {
	t.Helper()
	p, _, err := Read(strings.NewReader(file), options...)
	if err != nil {
		t.Fatalf("%.200q: %v", file, err)
	}
	return p
}

func dimacs(t testing.TB, p network.Problem) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, p, DIMACS); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func refused(t *testing.T, file, want string, options ...Option) {
	t.Helper()
	_, _, err := Read(strings.NewReader(file), options...)
	if e, ok := errors.AsType[*network.Error](err); !ok || !strings.Contains(e.Message, want) {
		t.Errorf("%.200q: got %v, want %q", file, err, want)
	}
}

func TestDIMACSRoundTrip(t *testing.T) {
	files := []string{"p asn 4 2\nn 1\nn 3\na 1 2 7\na 3 4 -0.5\n", dimacs(t, netgen.Streets(70, 1))}
	for seed := range uint64(100) {
		files = append(files, dimacs(t, sample.MaxFlow(seed, 9)),
			dimacs(t, sample.Network(seed, sample.Shape{Nodes: 9, CostDigits: 22, FlowDigits: 22, Places: int(seed % 3)})))
	}
	for _, file := range files {
		// Tabs keep every line from the fast path.
		for _, saved := range []string{file, strings.ReplaceAll(file, " ", "\t")} {
			if got := dimacs(t, read(t, saved)); got != file {
				t.Fatalf("%.300q came back as %.300q", saved, got)
			}
		}
	}
}

func TestDIMACSAsPeopleSaveIt(t *testing.T) {
	const clean = "p min 3 3\nn 1 5\nn 3 -5\na 1 2 0 1000 2\na 2 3 0 inf -0.5\na 1 3 1 4 7\n"
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = w.Write([]byte(clean))
	_ = w.Close()
	z, _ := zstd.NewWriter(nil)
	for _, saved := range []string{
		zipped.String(), string(z.EncodeAll([]byte(clean), nil)),
		"\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n") + "\x1a", strings.ToUpper(clean), strings.TrimSpace(clean),
		"c K\xf6ln\n\n p  min 3 3\na 1.0 2 0 1e3 +2 c cheap\na 2 3 0 -1 \u22120.50\na\u00a01 3 1 4 7\nn 3 -5\nn 1 2\nn 1 3\n",
	} {
		if got := dimacs(t, read(t, saved)); got != clean {
			t.Errorf("%q reads as %q", saved, got)
		}
	}
	refused(t, zipped.String()[:zipped.Len()-9], "cut short")
}

func TestBadDIMACSNamesThePlaceAndTheCause(t *testing.T) {
	for file, want := range map[string]string{
		"":                                   "empty",
		"hello":                              `starts with "hello"`,
		"a 1 2 0 1 1":                        "line 1: a node or an arc comes before",
		"p edge 1 1":                         `"edge"`,
		"p min 2 -1":                         "must be counts",
		"p min 99999999999999 1":             "limits.nodes",
		"p min 2 2\na 1 2 0 1 1":             "after 1 arcs, but its problem line declares 2",
		"p min 2 0\na 1 2 0 1 1":             "after 1 arcs, but its problem line declares 0",
		"p min 2 1\n\na 1 3 0 1 1":           "line 3: there is no node 3",
		"p min 2 1\na 0 1 0 1 1":             "line 2: there is no node 0",
		"p min 2 1\na 1.5 1 0 1 1":           "not a whole number",
		"p min 2 1\na 1 2 0 1":               "line 2: the line has 5 fields",
		"p min 2 1\na 1 2 0 1 1 9":           "line 2: the line has 7 fields",
		"p min 2 1\na 1 2 0 1 1,5":           "line 2: the cost",
		"p min 2 1\na 1 2 0 1 nan":           "line 2: the cost",
		"p min 2 1\na 1 2 3 2 1":             "line 2: the capacity 2 is below",
		"p max 2 0\nn 1 s":                   "sink",
		"p max 3 0\nn 1 s\nn 1 t":            "line 3: node 1 is both a source and a sink",
		"p asn 2 1\nn 1\na 2 1 5":            "arc 1, from node 2",
		"1 2 3":                              "takes 15 parameters, but there are 3",
		"1 1 10 2 2 20 1 9 20 0 0 0 0 5 1\n": "maximum capacity",
	} {
		refused(t, file, want)
	}
}

func TestNetgenLineIsGenerated(t *testing.T) {
	if n := read(t, "c small\n1 1 10 2 2 20\n1 9 20 0 0 0 0 1 5").(*network.Network); n.Nodes() != 10 || n.Arcs() != 20 {
		t.Errorf("%d nodes, %d arcs", n.Nodes(), n.Arcs())
	}
	refused(t, "1 1 100000 2 2 200000 1 9 20 0 0 0 0 1 5", "memory", WithLimits(Limits{Memory: 1 << 20}))
}

func TestReadingAllocatesNothingPerLine(t *testing.T) {
	whole := dimacs(t, netgen.Streets(50, 1))
	for _, file := range []string{whole, strings.ReplaceAll(whole, " 0 ", "\t0.25 ")} {
		if count := testing.AllocsPerRun(1, func() { read(t, file) }); count > 100 {
			t.Errorf("%v allocations for %d lines", count, strings.Count(file, "\n"))
		}
	}
}

func TestDIMACSWithoutItsProblemLineIsNoMatrix(t *testing.T) {
	for _, file := range []string{"n 1 5\nn 3 -5\na 1 2 0 9 -2\na 2 3 1 inf 0", "c arcs\na 1 2 0 9 2\na 2 3 1 4 0\n"} {
		refused(t, file, "problem line")
	}
}

// withTabs parts the words of a DIMACS file by tabs. Its comments stay as they are, since they may hold names.
func withTabs(file string) string {
	var tabbed strings.Builder
	for line := range strings.Lines(file) {
		if line[0] != 'c' {
			line = strings.ReplaceAll(line, " ", "\t")
		}
		tabbed.WriteString(line)
	}
	return tabbed.String()
}

func FuzzDIMACS(f *testing.F) {
	f.Add("p min 3 2\nn 1 5\nn 3 -5\na 1 2 0 123456789 -2\na 2 3 1 inf 0.5\n")
	f.Add("p max 2 1\nn 1 s\nn 2 t\na 1 2 3\n")
	f.Add("p asn 2 1\nn 1\na 1 2 3\n")
	f.Add("1 1 10 2 2 20 1 9 20 0 0 0 0 1 5")
	f.Fuzz(func(t *testing.T, file string) {
		p, _, _ := Read(strings.NewReader(file), WithLimits(Limits{Memory: 1 << 20}))
		if n, ok := p.(*network.Network); ok {
			if once := dimacs(t, n); dimacs(t, read(t, withTabs(once))) != once {
				t.Errorf("%q does not survive a round trip", once)
			}
		}
	})
}

func BenchmarkReadDIMACS(b *testing.B) {
	n := read(b, "1 1 65536 256 256 524288 1 10000 256000 0 0 100 100 1 1000")
	file := dimacs(b, n)
	b.SetBytes(int64(len(file)))
	for b.Loop() {
		read(b, file)
	}
}

func ExampleRead() {
	problem, _, err := Read(strings.NewReader("p min 2 1\nn 1 +5\nn 2 -5.0\na 1 2 0 -1 0.10\n"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(Write(os.Stdout, problem, DIMACS))
	// Output:
	// p min 2 1
	// n 1 5
	// n 2 -5
	// a 1 2 0 inf 0.1
	// <nil>
}
