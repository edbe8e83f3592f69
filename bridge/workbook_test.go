package bridge

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/xlsx"
	"github.com/flowd-engine/flowd/network"
)

type sheets map[string][][]any

// book returns a workbook, after any further edit. Its sheets are in alphabetical order, and start at B2.
func book(t testing.TB, content sheets, edit func(*excelize.File) error) string {
	t.Helper()
	f := excelize.NewFile()
	defer f.Close()
	var err error
	for _, name := range slices.Sorted(maps.Keys(content)) {
		_, sheetErr := f.NewSheet(name)
		for i, row := range content[name] {
			err = cmp.Or(err, sheetErr, f.SetSheetRow(name, grid.CellName(1, i+2), &row))
		}
	}
	if edit != nil {
		err = cmp.Or(err, edit(f))
	}
	var out strings.Builder
	if err := cmp.Or(err, f.Write(&out)); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

var (
	laneRows = [][]any{{"From", "To", "Cost", "Capacity"}, {"A", "B", 1.255, 30}, {"A", "C", 0.30000000000000004}}
	siteRows = [][]any{{"Site", "Supply", "Demand", "Latitude"}, {"A", 5, nil, 51.5}, {"B", nil, 5, 52.1}}
)

func TestWorkbooksAsPlannersKeepThem(t *testing.T) {
	const want = "A=5 B=-5 A>B:1.255/30 A>C:0.3"
	rounded := func(f *excelize.File) error {
		style, err := f.NewStyle(&excelize.Style{CustomNumFmt: new(`#,##0.0 "€"`)})
		return cmp.Or(err, f.SetColStyle("Lanes", "D:E", style), f.SetCellValue("Lanes", "B4", nil), f.MergeCell("Lanes",
			"B3", "B4"))
	}
	for _, file := range []string{
		book(t, sheets{"Lanes": laneRows, "Depots": siteRows, "Notes": {{"Firm"}}, "Miles": {{"From", "To"}, {"A",
			"B"}}}, rounded),
		book(t, sheets{
			"In": laneRows[:2], "Out": {{"Origin", "Destination", "Unit cost"}, {"A", "C", "0,30 €"}},
			"Plants": {{"Plant", "Supply"}, {"A", 5}}, "Shops": {{"Customer", "Demand"}, {"B", "5"}, {"Total", 5}},
		}, nil),
		book(t, sheets{"Lanes": laneRows, "Old": laneRows, "Sites": siteRows},
			func(f *excelize.File) error { return f.SetSheetVisible("Old", false) }),
	} {
		readsAs(t, file, want)
	}
	readsAs(t, book(t, sheets{"Lanes": laneRows}, nil), want, nodes(book(t, sheets{"Sites": siteRows}, nil)))
	matrix := [][]any{{"Rates"}, {nil, "B", "C"}, {"A", 1.255, "x"}}
	readsAs(t, book(t, sheets{"Rates": matrix, "Sites": siteRows}, nil), "A=5 B=-5 A>B:1.255")
	warned(t, book(t, sheets{"Lanes": laneRows, "Notes": {{"Firm"}}}, nil), `the sheet "Notes" is not used`)

	cell := func(name string, value any) func(*excelize.File) error {
		return func(f *excelize.File) error { return f.SetCellValue("Lanes", name, value) }
	}
	formula := func(f *excelize.File) error { return f.SetCellFormula("Lanes", "E4", "E3*2") }
	whole := book(t, sheets{"Lanes": laneRows}, nil)
	for file, want := range map[string]string{
		book(t, sheets{"Lanes": laneRows}, formula):                       `cell E4: the capacity: the formula "=E3*2"`,
		book(t, sheets{"Lanes": laneRows}, cell("D3", "1.250")):           "cell D3: the cost: \"1.250\" may have a decimal mark",
		book(t, sheets{"Lanes": laneRows}, cell("D3", time.Unix(1e9, 0))): "cell D3: the cost",
		book(t, sheets{"Lanes": laneRows}, cell("E3", true)):              "cell E3",
		book(t, sheets{"2024": laneRows, "2025": laneRows}, nil):          "an earlier sheet too",
		book(t, sheets{"One": matrix, "Two": matrix}, nil):                "both hold a matrix",
		book(t, sheets{"Sites": siteRows}, nil):                           "table of nodes",
		whole[:len(whole)/2]:                                              "cut short",
		withSheet(t, whole, "<worksheet><sheetData><row><c"):              "Lanes",
	} {
		refused(t, file, want)
	}
}

// withSheet replaces the XML of a workbook's second sheet.
func withSheet(t testing.TB, file, xml string) string {
	t.Helper()
	return withPart(t, file, "xl/worksheets/sheet2.xml", xml)
}

func withPart(t testing.TB, file, name, xml string) string {
	t.Helper()
	in, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	var packed strings.Builder
	out := zip.NewWriter(&packed)
	for _, part := range in.File {
		if part.Name != name {
			err = cmp.Or(err, out.Copy(part))
			continue
		}
		w, _ := out.Create(part.Name)
		_, err = io.WriteString(w, xml)
	}
	if err := cmp.Or(err, out.Close()); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestAWorkbookPastTheLimitsIsRefusedBeforeItIsParsed(t *testing.T) {
	whole := book(t, sheets{"Lanes": laneRows}, nil)
	// The XML is malformed, so a parser would have given another error.
	padded := withSheet(t, whole, "<<"+strings.Repeat(" ", 1<<20))
	far := "<worksheet><sheetData>"
	for row := range 200 {
		far += fmt.Sprintf(`<row><c r="XFD%d"><v>1</v></c></row>`, row+1)
	}
	for _, c := range []struct {
		file, want string
		limits     Limits
	}{
		{padded, "limits.unpacked_bytes", Limits{UnpackedBytes: 1 << 19}},
		{padded, "memory", Limits{Memory: 1 << 22}},
		{withSheet(t, whole, "<<"+strings.Repeat(" ", xlsx.SmallWorkbook)), "times its size", Limits{}},
		{withSheet(t, whole, far+"<<"), "far apart", Limits{Memory: 1 << 40}},
	} {
		_, _, err := Read(strings.NewReader(c.file), WithLimits(c.limits))
		if err == nil || network.AsError(err, "").Code != network.CodeTooLarge || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func planOf(t *testing.T, layout *Layout, file string, format Format, o config.Options, options ...Option) string {
	t.Helper()
	p, _, err := Read(strings.NewReader(file), append(options, WithLayout(layout))...)
	if err != nil {
		t.Fatal(err)
	}
	r, err := actors.Solve(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := layout.WriteSolution(&out, p, r, format); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

const (
	planLanes = "From;To;Cost;Capacity;Ref;Flow\n007;=B;1,5;2;0012;€\n007;=B;4;;=1+1;\n"
	planSites = "Site;Supply;Demand;Region\n007;3;;North\n=B;;3;\n"
)

func TestAPlanInCSV(t *testing.T) {
	const want = "from;to;flow;price;capacity;slack;cost;reduced_cost;total_cost;supply;Ref;Flow (input);Region\n" +
		"007;'=B;2;;2;0;1,5;-2,5;3;;0012;€;\n007;'=B;1;;;;4;0;4;;'=1+1;;\n007;;;4;;;;;;3;;;North\n'=B;;;0;;;;;;-3;;;\n"
	simplex := config.Options{Method: config.MethodSimplex}
	if got := planOf(t, &Layout{LikeInput: true}, planLanes, CSV, simplex, nodes(planSites)); got != want {
		t.Errorf("got\n%s", got)
	}
	plain := strings.NewReplacer(",", ".", ";", ",").Replace(want)
	if got := planOf(t, new(Layout), planLanes, CSV, simplex, nodes(planSites)); got != plain {
		t.Errorf("got\n%s", got)
	}
	for file, want := range map[string]string{
		"Who,A,B\nA,5,1\nB,1,x\nC,9,9\n":                       "Who,A,B\nA,0,1\nB,1,\nC,0,0\n",
		"5 1 7\n1 5 7\n":                                       "0,1,0\n1,0,0\n",
		",P,Demand\nX,1,2\nY,1,3\nZ,2,0\nSupply,5,\n":          ",P\nX,2\nY,3\nZ,0\n",
		",X,Y,Supply\nP,1,2,5\nQ,2,1,1\nDemand,2,4,\n":         ",X,Y\nP,2,3\nQ,0,1\n",
		",X,Y,Supply\nP,1,2,5\nQ,2,1,1\nDemand,2,4,\n\nFirm\n": ",X,Y\nP,2,3\nQ,0,1\n",
	} {
		if got := planOf(t, new(Layout), file, CSV, config.Options{}, WithMatrices()); got != want {
			t.Errorf("%q gives\n%s", file, got)
		}
	}
	pairs := planOf(t, &Layout{Pairs: true}, "5 1\n1 5\n", CSV, config.Options{})
	if !strings.Contains(pairs, "\nrow 1,column 2,1,") || strings.Contains(pairs, "row 1,column 1") {
		t.Errorf("got\n%s", pairs)
	}
}

func TestAPlanInAWorkbookKeepsTextAsText(t *testing.T) {
	f, err := excelize.OpenReader(bytes.NewBufferString(planOf(t, new(Layout), planLanes, XLSX, config.Options{},
		nodes(planSites))))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	for cell, want := range map[string]string{"A2": "007", "B2": "=B", "C2": "2", "G2": "-2.5", "I2": "0012", "I3": "=1+1"} {
		got, _ := f.GetCellValue("Lanes", cell)
		formula, _ := f.GetCellFormula("Lanes", cell)
		kind, _ := f.GetCellType("Lanes", cell)
		if isNumber := cell == "C2" || cell == "G2"; got != want || formula != "" ||
			isNumber == (kind == excelize.CellTypeInlineString) {
			t.Errorf("%s holds %q, of the type %v", cell, got, kind)
		}
	}
	if got := f.GetSheetList(); !slices.Equal(got, []string{"Lanes", "Sites", "Advice", "Summary"}) {
		t.Errorf("the sheets are %q", got)
	}
}
