package xlsx

// These values are judgements, not measurements.
const (
	// expansion is about how many bytes of memory a byte of a workbook's XML may come to need,
	// and cellBytes how many an empty cell to the left of a full one does.
	expansion = 4
	cellBytes = 64
	// mostRatio is how many times its size a workbook may unpack to, once past SmallWorkbook bytes.
	// Sheets shrink about tenfold, since each cell has its own address.
	mostRatio     = 100
	SmallWorkbook = 32 << 20
	// fewGaps is how many empty cells to the left of full ones even the smallest workbook may have.
	fewGaps = 2 << 20
	// leastNesting is the depth that is allowed whatever limits.nesting says. Excel's own extensions need about 12.
	leastNesting = 32
)

// The size of a sheet, which the format fixes.
const lastRow, lastColumn = 1 << 20, 1 << 14
