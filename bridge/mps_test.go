package bridge

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/network"
)

const fixedMPS = `NAME          ALL OF IT
OBJSENSE MAX
ROWS
 N  PROFIT
 L  ROW 1
 G  ROW 2
 E  ROW 3
 E  ROW 4
COLUMNS
    COL A     PROFIT             1.5   ROW 1                2
    COL A     ROW 2               -1
    COL B     ROW 3              1D1   ROW 4               .5
    COL C     PROFIT              -1
    COL D     PROFIT               0
    COL E     PROFIT               0
RHS
              PROFIT              -7   ROW 1                4
              ROW 3                1   ROW 4                1
RANGES
    R         ROW 1               -3   ROW 2                2
    R         ROW 3               -5   ROW 4                5
BOUNDS
 UP BND       COL A               -2
 FR BND       COL B
 MI BND       COL C
 UP BND       COL C             1e30
 FX BND       COL D                3
 LO BND       COL E               -1
 PL BND       COL E
ENDATA
`

func TestMPSFixedAndFree(t *testing.T) {
	inf := math.Inf(1)
	for _, space := range []string{" ", "_"} {
		want := &network.LP{
			Maximize: true, Constant: 7,
			Rows: []network.Row{{Name: "ROW" + space + "1", Lower: 1, Upper: 4}, {Name: "ROW" + space + "2", Upper: 2},
				{Name: "ROW" + space + "3", Lower: -4, Upper: 1}, {Name: "ROW" + space + "4", Lower: 1, Upper: 6}},
			Columns: []network.Column{
				{Name: "COL" + space + "A", Cost: 1.5, Lower: -inf, Upper: -2,
					Entries: []network.Entry{{Row: 0, Value: 2}, {Row: 1, Value: -1}}},
				{Name: "COL" + space + "B", Lower: -inf, Upper: inf,
					Entries: []network.Entry{{Row: 2, Value: 10}, {Row: 3, Value: 0.5}}},
				{Name: "COL" + space + "C", Cost: -1, Lower: -inf, Upper: inf},
				{Name: "COL" + space + "D", Lower: 3, Upper: 3},
				{Name: "COL" + space + "E", Lower: -1, Upper: inf},
			},
		}
		file := fixedMPS
		if space == "_" {
			file = strings.NewReplacer("ROW ", "ROW_", "COL ", "COL_", "    ", "\t",
				"BOUNDS", "bounds", " FR ", " fr ", "\n", "\r\n").Replace(file)
		}
		if got := read(t, file); !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v", got)
		}
	}
}

func TestBadMPSNamesThePlaceAndTheCause(t *testing.T) {
	for change, want := range map[[2]string]string{
		{"ENDATA\n", ""}:       "without ENDATA",
		{" FR BND", " BV BND"}: `integer variables, such as "COL B"`,
		{" FR BND", " SC BND"}: "line 24: the file has semi-continuous",
		{"COLUMNS\n", "COLUMNS\n    M         'MARKER'                 'INTORG'\n"}: "integer",
		{"ROW 2               -1", "ROW 9               -1"}:                        `line 11: there is no row "ROW 9"`,
		{"ROW 2               -1", "ROW 1               -1"}:                        "repeated",
		{"1.5", "1,5"}:    "line 10",
		{"RANGES", "SOS"}: "line 19",
	} {
		refused(t, strings.Replace(fixedMPS, change[0], change[1], 1), want)
	}
}

func FuzzMPS(f *testing.F) {
	fuzzRead(f, fixedMPS, strings.NewReplacer("ROW ", "R", "COL ", "C").Replace(fixedMPS),
		glpsolHeader+strings.Replace(coverMPS, "RHS", " M 'MARKER' 'INTORG'\n z r 1 $ a\nQSECTION c\n x x 0\nRHS", 1))
}
