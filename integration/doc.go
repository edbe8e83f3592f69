// Package integration tests the built binary against real NATS servers on loopback.
package integration
