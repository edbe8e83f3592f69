//go:build !purego

package kernel

import "unsafe"

// interiorAVX2 takes eight arcs at a time, and leaves the last few to the twins.
var interiorAVX2 = interiorKernels{
	weigh: func(c *Interior, flow, gap []float32, most float32) {
		n, rest := c.split(len(flow))
		weighAVX2(c.array(), n, flow, gap[:n], most)
		weighGo(&rest, flow[n:], gap[n:], most)
	},
	direct: func(c *Interior, drop, primal, dual []float32) {
		n, rest := c.split(len(drop))
		directAVX2(c.array(), n, drop, primal[:n], dual[:n])
		directGo(&rest, drop[n:], primal[n:], dual[n:])
	},
	centre: func(c *Interior, flow []float32, mu, trust, most float32) {
		n, rest := c.split(len(flow))
		centreAVX2(c.array(), n, flow, mu, trust, most)
		centreGo(&rest, flow[n:], mu, trust, most)
	},
	advance: func(c *Interior, primal, dual, least, most, growth float32) {
		n, rest := c.split(len(c.Step))
		advanceAVX2(c.array(), n, primal, dual, least, most, growth)
		advanceGo(&rest, primal, dual, least, most, growth)
	},
}

// split returns how many of the first arcs fill whole registers, and the rest of them.
func (c *Interior) split(arcs int) (whole int, rest Interior) {
	whole = arcs &^ 7
	return whole, c.Slice(whole, arcs)
}

// array returns the columns as the generator knows them.
func (c *Interior) array() *[9][]float32 { return (*[9][]float32)(unsafe.Pointer(c)) }
