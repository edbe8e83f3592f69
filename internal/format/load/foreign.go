package load

import (
	"bufio"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
)

// foreign is a format that flowd knows by sight, and does not read.
type foreign struct {
	name, advice string
	// A file is of the format if it starts with the magic, or if its text has each of the signs.
	magic string
	signs []format.Pattern
}

func signs(expressions ...string) (patterns []format.Pattern) {
	for _, expression := range expressions {
		patterns = append(patterns, format.NewPattern(`(?im)`+expression))
	}
	return patterns
}

const (
	toTable   = "save it as CSV"
	toGraph   = "save it as GraphML, or as a table of arcs"
	toProgram = "have that program write it as MPS"
)

var foreignBinaries = []foreign{
	{name: "an old .xls workbook, or has a password", advice: "save it as .xlsx with none", magic: "\xd0\xcf\x11\xe0"},
	{name: "compressed with xz", advice: "use gzip or zstd", magic: "\xfd7zX"},
	{name: "compressed with bzip2", advice: "use gzip or zstd", magic: "BZh"},
	{name: "Parquet", advice: toTable, magic: "PAR1\x15"},
	{name: "Arrow or Feather", advice: toTable, magic: "ARROW1\x00"},
	{name: "HDF5", advice: toTable, magic: "\x89HDF"},
	{name: "a MAT-file of MATLAB", advice: toTable, magic: "MATLAB 5.0 MAT"},
	{name: "an SQLite database", advice: toTable, magic: "SQLite format 3"},
	{name: "a pickle of Python", advice: toTable, magic: "\x80\x04"},
	{name: "a pickle of Python", advice: toTable, magic: "\x80\x05"},
	{name: "PDF", advice: "give flowd the table that it was made from", magic: "%PDF-"},
}

var foreignTexts = []foreign{
	{
		name: "a model in AMPL or GNU MathProg", advice: toProgram,
		signs: signs(`^\s*(var|param)\s+\w.*;`, `^\s*(minimize|maximize)\s+\w+\s*:|:=`),
	},
	{
		name:   "in the LP format of lp_solve, which is not that of CPLEX",
		advice: toProgram,
		signs: signs(
			`^\s*(/\*.*\*/\s*)?(max|min)(imi[sz]e)?\s*:|\A\s*/[*/]`,
			`[<>=][^;\n]*;|^\s*(max|min)\w*\s*:[^;\n]*[a-z]\w*\s*;\s*$`),
	},
	{name: "GML", advice: toGraph, signs: signs(`^\s*graph\s*\[`, `^\s*node\s*\[`)},
	{name: "in the DOT language of Graphviz", advice: toGraph, signs: signs(`^\s*(strict\s+)?(di)?graph\b.*\{`)},
	{name: "a network of Pajek", advice: toGraph, signs: signs(`^\s*\*vertices\s+\d`)},
	{
		name: "a list of edges with dictionaries, from NetworkX", advice: "use write_weighted_edgelist or write_graphml",
		signs: signs(`^\S+[ ,;\t]\S+[ ,;\t]\{('.*)?\}\s*$`),
	},
	{
		name: "of TSPLIB", advice: "give a matrix of costs alone",
		signs: signs(`^\s*DIMENSION\s*:`, `^\s*(EDGE_WEIGHT|NODE_COORD)_`),
	},
	{
		name: "JSON under a comment or a fence", advice: "remove what stands before and after its braces",
		signs: signs("\\A\\s*(```|//|/\\*|#)", `^\s*\{\s*("|$)`),
	},
	{name: "a JSON array", advice: toTable + ", or put the arcs in an object under \"arcs\"", signs: signs(`\A\s*\[\s*[\[{]`)},
}

func (f foreign) refusal() error {
	return format.BadInput("flowd cannot read the file: it is %s; %s", f.name, f.advice)
}

func refuseForeignBinary(in *bufio.Reader) error {
	for _, f := range foreignBinaries {
		if startsWith(in, f.magic) {
			return f.refusal()
		}
	}
	return nil
}

func refuseForeignText(head []byte) error {
	for _, f := range foreignTexts {
		if !slices.ContainsFunc(f.signs, func(sign format.Pattern) bool { return !sign().Match(head) }) {
			return f.refusal()
		}
	}
	return nil
}
