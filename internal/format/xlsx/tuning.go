package xlsx

// These values are judgements, not measurements.
const (
	// workbookExpansion is about how many bytes of memory a byte of a workbook's XML comes to need,
	// and cellBytes how many a cell does, even an empty one to the left of a full one.
	workbookExpansion = 12
	cellBytes         = 200
	// workbookRatio is how many times its size a workbook may unpack to, once past smallWorkbook bytes.
	// Sheets shrink about tenfold, since each cell has its own address.
	workbookRatio = 100
	SmallWorkbook = 32 << 20
)
