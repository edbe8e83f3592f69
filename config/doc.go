// Package config holds what a user can set: the options of a solve, defined once
// for flags, headers and YAML, and the daemon's configuration.
package config
