package transport

import "time"

const (
	// tick is the time between heartbeats, and the unit of a link's waits.
	tick = 50 * time.Millisecond
	// firstContact is how many timeouts a peer has to load its parts.
	firstContact = 4

	// The window keeps a link far below the limits at which NATS drops messages.
	windowFrames = 4096
	windowBytes  = 8 << 20
	// A link acknowledges each quarter of a window at once, so that the sender need not wait for a heartbeat.
	ackFrames = windowFrames / 4
	ackBytes  = windowBytes / 4
	// largestBody lets several frames fit in the window, whatever payload the server allows.
	largestBody = windowBytes / 8
	// headerRoom is kept free in each payload, for the frame's header.
	headerRoom = 256

	// resendTicks is how long a link waits for an acknowledgement before it sends
	// its window again. The wait doubles up to longestWait.
	resendTicks = 4
	longestWait = 32

	// readableNumbers is the most numbers in a message that travels as JSON. It
	// covers every message between elements, which people watch.
	readableNumbers = 32
)
