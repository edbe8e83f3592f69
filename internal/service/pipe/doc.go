// Package pipe serves one program on the same machine: over a pair of pipes, or in that program's own process by way of
// cmd/libflowd. The Python package is its client, and docs/c.md describes the requests.
//
// A message is the length of its header in four bytes, the header in JSON, and then the bytes of the arrays
// that the header lists. Numbers are in the machine's own byte order. Each request gets any number of
// events and then one reply. On a pipe the server speaks first, with its version.
//
// A request's "op" says what it asks for. An unknown one gets an error, and the conversation goes on, so
// an op can be added with no new version. A client abandons a request by ending the conversation.
package pipe

// Version changes when a message that was valid changes its meaning.
const Version = 1
