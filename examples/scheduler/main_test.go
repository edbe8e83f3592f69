package main

func Example() {
	main()
	// Output:
	// build arrives, and the cost is 1
	//   build runs on machine a
	// train arrives, and the cost is 5
	//   build runs on machine b
	//   train runs on machine a
	// backup arrives, and the cost is 15
	//   backup waits
	// build ends, and the cost is 7
	//   backup runs on machine b
}
