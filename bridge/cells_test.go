package bridge

import (
	"cmp"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/flowd-engine/flowd/network"
)

// formatted gives the first cost on the sheet Lanes a number format, by its code or its built-in number.
func formatted(code any) func(*excelize.File) error {
	return func(f *excelize.File) error {
		style := new(excelize.Style)
		if custom, isCustom := code.(string); isCustom {
			style.CustomNumFmt = &custom
		} else {
			style.NumFmt = code.(int)
		}
		id, err := f.NewStyle(style)
		return cmp.Or(err, f.SetCellStyle("Lanes", "D3", "D3", id))
	}
}

func TestACellsFormatSaysWhetherItIsADate(t *testing.T) {
	rows := sheets{"Lanes": {{"From", "To", "Cost"}, {"A", "B", 45717.5}}}
	for _, code := range []any{"d.m", "m/d", "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "yyyy", "mmm", "[h]:mm", "mm:ss.0", 14,
		16, 46} {
		refused(t, book(t, rows, formatted(code)), `cell D3: the cost: "2025-03-01 12:00:00" is not a number`)
	}
	for _, code := range []any{
		"[$SGD] #,##0", "#,##0.00\\ [$CHF-807]", "# ?/?", "# ??/16", `0 "days"`, "0.0 \\d", "0.00E+00", "General", "@",
		`[Red]0.0;[Blue]-0.0`, `_("$"* #,##0_)`, `#,##0,"k"`, "000-00", 12, 9,
	} {
		readsAs(t, book(t, rows, formatted(code)), "A>B:45717.5")
	}
	rows["Lanes"][0][2] = "Cost (€)"
	refused(t, book(t, rows, formatted("[$SGD] 0")), "mixes the currencies € and SGD")
}

// sheetOf returns the XML of a sheet of arcs with the header From, To, Cost, and then some more rows.
func sheetOf(rows string) string {
	return `<worksheet><sheetData><row r="1"><c t="inlineStr"><is><r><t>Fr</t></r><r><t>om</t></r><rPh><t>x</t></rPh></is></c>` +
		`<c t="str"><v>To</v></c><c t="str"><v>Cost</v></c><c t="str"><v>Capacity</v></c></row>` +
		rows + `</sheetData></worksheet>`
}

const arcRow = `<row r="2"><c r="A2"><v>1</v></c><c r="B2"><v>2</v></c><c r="C2"><v>3</v></c></row>`

func TestADamagedCellIsNeverRead(t *testing.T) {
	whole := book(t, sheets{"Lanes": laneRows}, nil)
	with := func(old, cell string) string {
		return withSheet(t, whole, sheetOf(strings.Replace(arcRow, old, cell, 1)))
	}
	const head = `<c r="B2"><v>2</v></c>`
	readsAs(t, with("</row>", `<c t="str"><f>""</f><v></v></c></row>`), "1>2:3")
	for file, want := range map[string]string{
		with(head, `<c r="B2" t="e"><f>NA()</f><v>#N/A</v></c>`):   `cell B2: the to: "#N/A" is a spreadsheet's error`,
		with(head, `<c r="B2"><f>Sites!A2</f><v/></c>`):            `cell B2: the to: the formula "=Sites!A2" has no saved value`,
		with(head, `<c r="B2" t="str"><f t="shared" si="0"/></c>`): "has no saved value",
		with("</row>", `<c r="D2" t="s"><v>999</v></c></row>`):     `cell D2 is damaged: its text is the shared string "999"`,
		with("</row>", `<c r="D2" s="99"><v>5</v></c></row>`):      "the style",
		with("</row>", "</row>"+arcRow):                            `a row with the number "2" follows row 2`,
		with("</row>", `<c r="C2"><v>9</v></c></row>`):             "the cell C2 is repeated",
		with("</row>", `<c r="D3"><v>9</v></c></row>`):             "out of place",
		"from,to,cost\nA,#REF!,1\n":                                "spreadsheet's error",
		",X,#N/A\nA,1,2\n":                                         "spreadsheet's error",
	} {
		refused(t, file, want)
	}
	refused(t, "from,to,cost\nA,B,1\n", "spreadsheet's error", nodes("node,supply\n#N/A,1\n"))
}

func TestASheetOfAmountsIsReadByItsName(t *testing.T) {
	arcs := [][]any{{"From", "To", "Cost"}, {"A", "B", 2}}
	of := func(label, heading, node string) [][]any { return [][]any{{"March"}, {label, heading}, {node, 5}} }
	const want = "A=5 B=-5 A>B:2"
	for _, content := range []sheets{
		{"Supply": of("Name", "Tons", "A"), "Demand 2025": of("Name", "March", "B")},
		{"Plants": of("Name", "Qty", "A"), "Other": of("Customer", "Pallets", "B")},
		{"Sites": {{"Site", "Supply"}, {"A", 5}}, "Orders": of("Who", "Units", "B")},
		{"Sites": {{"Site", "Supply"}, {"A", 5}, {"B", -5}}, "Old demand": of("Who", "Units", "B")},
	} {
		content["Lanes"] = arcs
		readsAs(t, book(t, content, nil), want)
	}
	readsAs(t, book(t, sheets{
		"Rates": {{nil, "B", "C"}, {"A", 2, "x"}}, "Supply": of("Name", "Qty", "A"), "Demand": of("Name", "Qty", "B"),
	}, nil), want)
	unclear := book(t, sheets{"Lanes": arcs, "In": of("Name", "Qty", "A"), "Out": of("Name", "Qty", "B")}, nil)
	refused(t, unclear, `no supplies, and the sheet "In" holds numbers`)
	refused(t, unclear, `no demands, and the sheet "Out"`, WithColumns("In=supply"))
	readsAs(t, unclear, want, WithColumns("In=supply", "Out!Qty=demand"))
	readsAs(t, unclear, "A>B:2", WithColumns("In=ignore", "Out=ignore"))
}

// allocated returns how many bytes a function allocates, which unlike its time does not depend on the machine.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestAFarEmptyCellCostsNothing(t *testing.T) {
	file := withSheet(t, book(t, sheets{"Lanes": laneRows}, nil),
		sheetOf(arcRow+`<row r="1048576"><c r="C1048576" s="0"/></row>`))
	if size := allocated(func() { readsAs(t, file, "1>2:3") }); size > 20<<20 {
		t.Errorf("it took %d MB", size>>20)
	}
}

func TestAWideWorkbookIsWrittenInProportion(t *testing.T) {
	write := func(columns int) error {
		var layout Layout
		p, _, err := Read(strings.NewReader(strings.Repeat("1.5,", columns-1)+"1\n"), WithLayout(&layout))
		r := &network.Result{
			Status: network.StatusOptimal, Objective: new(network.Decimal), Flows: network.Zeros(columns),
			Prices: network.Zeros(columns + 1),
		}
		return cmp.Or(err, layout.WriteSolution(io.Discard, p, r, XLSX))
	}
	var errs [2]error
	narrow, wide := allocated(func() { errs[0] = write(500) }), allocated(func() { errs[1] = write(2000) })
	if err := cmp.Or(errs[:]...); err != nil || wide > 6*narrow {
		t.Fatalf("four times the columns took %d bytes in place of %d: %v", wide, narrow, err)
	}
	if err := write(17000); err == nil || !strings.Contains(err.Error(), "more than 16384 columns") {
		t.Errorf("got %v", err)
	}
}

// FuzzWorkbook changes the XML and not the archive, whose checksums would stop nearly every change.
func FuzzWorkbook(f *testing.F) {
	whole := book(f, sheets{"Lanes": laneRows, "Sites": siteRows}, formatted(`0.0 "€"`))
	parts := []string{"worksheets/sheet2", "styles", "sharedStrings", "workbook"}
	f.Add(uint8(0), strings.Replace(sheetOf(arcRow+`<row hidden="1"><c t="s"><v>1</v></c><c t="b"><v>1</v></c><c s="1"><f>A1</f>`+
		`<v>4.5</v></c></row>`), "</worksheet>", `<mergeCells><mergeCell ref="C2:D3"/></mergeCells></worksheet>`, 1))
	f.Add(uint8(1),
		`<s><numFmts><numFmt numFmtId="1" formatCode="[$€-1]_(0.0\t;d"/></numFmts><cellXfs><xf/><xf numFmtId="1"/></cellXfs></s>`)
	f.Add(uint8(2), "<sst>"+strings.Repeat("<si><t>From_x000D_</t></si><si><r><t>To</t></r></si>", 6)+"</sst>")
	f.Add(uint8(3), `<w><workbookPr date1904="1"/><sheets><sheet name="Demand" state="hidden" id="rId1"/></sheets></w>`)
	f.Fuzz(func(t *testing.T, part uint8, xml string) {
		mustReadOrRefuse(t, withPart(t, whole, "xl/"+parts[int(part)%len(parts)]+".xml", xml))
	})
}
