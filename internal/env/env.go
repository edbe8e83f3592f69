// Package env holds what a solve takes from the program around it. It is
// internal so that the daemon can set more than package actors promises.
package env

import (
	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// Env is the surroundings of one solve.
type Env struct {
	// Defaults fill in the options that are not set, where they apply.
	Defaults config.Options
	// ElementLimit is the most arcs for which grain "auto" means elements.
	ElementLimit int
	// Progress, if set, takes reports from one goroutine at a time.
	Progress func(network.Progress)
	// Conn carries the actors' messages under Subject for transport "nats". If it
	// is nil, the solve starts a server of its own.
	Conn    *nats.Conn
	Subject string
}
