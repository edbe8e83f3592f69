package bridge

// These values are judgements, not measurements.
const (
	// examplesShown is how many cases of one kind a message names.
	examplesShown = 5

	// titleLines is how far down a header may be.
	titleLines = 50
	// previewCells is about how many cells are looked at to learn a table's shape and its decimal mark.
	previewCells = 1 << 13
	// matrixHead is how many bytes are looked at to recognise a matrix. It holds a few of the longest lines.
	matrixHead = 4 * longestLine

	// workbookExpansion is about how many bytes of memory a byte of a workbook's XML comes to need,
	// and cellBytes how many a cell does, even an empty one to the left of a full one.
	workbookExpansion = 12
	cellBytes         = 200
	// workbookRatio is how many times its size a workbook may unpack to, once past smallWorkbook bytes.
	// Sheets shrink about tenfold, since each cell has its own address.
	workbookRatio = 100
	smallWorkbook = 32 << 20

	// float32Slack is how far supplies held as float32 may miss their balance, as a share of the
	// larger side. It is four units of float32's last place: enough for normalising each side
	// and printing it to seven digits.
	float32Slack = 0x1p-21
	// float32Digits is the fewest significant digits that suggest a printed float32.
	float32Digits = 7
	// float64Slack and float64Digits are the same for float64. The slack is a share of each supply.
	float64Slack  = 1e-14
	float64Digits = 15

	// roundedPlaces is the fewest decimals that suggest a rounded probability.
	roundedPlaces = 4
	// sumNoise is the error that adding probabilities in float64 may bring, for each of them.
	sumNoise = 0x1p-51

	// A file is kept as a matrix from leastMatrixArcs on, if at least one cell in cellsPerMatrixArc is an arc.
	// It is then the smaller form.
	leastMatrixArcs, cellsPerMatrixArc = 1 << 12, 2
	// gridBatch is how many arcs move to a matrix at a time. So many stay in the second-level cache.
	gridBatch = 1 << 11

	// arcsPerBatch keeps a batch of [InBatches] within the second-level cache too.
	arcsPerBatch = 1 << 13

	// lpLineWidth is where an LP file's lines wrap. With the longest name they stay within CPLEX's 560 columns.
	lpLineWidth = 100
)
