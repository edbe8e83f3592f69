package network

// leastPerCore is the fewest arcs or states that are worth a goroutine of their own.
// It is a judgement that no benchmark has tuned.
const leastPerCore = 1 << 15
