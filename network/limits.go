package network

// Limits bound the problems that a reader takes in. A field at zero has its default.
// Past a limit, the reader's error has the code [CodeTooLarge].
type Limits struct {
	// Memory is the most bytes that the problem may need, by estimate, to be solved.
	// The default is the machine's memory.
	Memory int64
	// Bytes bounds the file as it is (default 8 GiB), and UnpackedBytes its text (default 16 GiB).
	Bytes, UnpackedBytes int64
	// Nodes also counts rows and states. Arcs also counts coefficients, and pairs of
	// transitions. The default of each is 500 million.
	Nodes, Arcs int64
	// Digits (default 1,000, at least 18) and Exponent (default 400) bound a number as written.
	Digits, Exponent int64
	// Nesting is the depth of JSON's objects and arrays, and of XML's elements (default 16).
	Nesting int64
}
