// Package transport carries actors' messages over NATS, once each and in order.
//
// NATS drops messages silently, so each pair of endpoints shares a [Link] that
// numbers, windows and resends them. A Link is plain state; an [Endpoint] gives
// its links a connection and a clock. docs/actor-messages.md has the wire format.
package transport
