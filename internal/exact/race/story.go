package race

import (
	"cmp"
	"fmt"
	"strings"
)

// role is what an entrant is in the race for.
type role int

const (
	simplexAlone role = iota
	shortestPaths
	primalDual
	barrierMethod
	finishingSimplex
	costScaling
	feasibilityTest
	finishingByFlow
)

// Story is what was tried on a network, and what won. A race leaves out what the story says has been tried.
type Story struct {
	// Method is the winner's name in the table of methods, or "" while there is none. Later races add nothing to the story.
	Method string
	// StartedBy names the method that made the race's start, if one did. It wins if the simplex does.
	StartedBy string

	sentences               []string
	pathsTried, phasesTried bool
}

// Tell adds a sentence.
func (s *Story) Tell(format string, values ...any) {
	if s.Method == "" {
		s.sentences = append(s.sentences, fmt.Sprintf(format, values...))
	}
}

// Reopen takes back the win, since it was not on the whole problem, and says why.
func (s *Story) Reopen(why string) {
	*s = Story{sentences: append(s.sentences, why)}
}

// String returns the story in whole sentences.
func (s *Story) String() string { return strings.Join(s.sentences, " ") }

func (s *Story) dropped(r role) {
	switch r {
	case shortestPaths:
		if !s.pathsTried {
			s.Tell("Shortest paths were tried, and routed the flow too slowly.")
		}
		s.pathsTried = true
	case primalDual:
		s.phasesTried = true
		s.Tell("The primal-dual method was tried, and its phases slowed.")
	case simplexAlone:
		s.Tell("The simplex was tried, and fell behind.")
	}
}

func (s *Story) won(r role, steps int64) {
	var method string
	switch {
	case r == simplexAlone && s.StartedBy != "":
		method = s.StartedBy
		s.Tell("The simplex finished from there.")
	case r == simplexAlone:
		method = "simplex"
		s.Tell("The simplex finished first.")
	case r == shortestPaths:
		method = "paths"
		s.Tell("Shortest paths kept their pace, and finished first.")
	case r == primalDual:
		method = "primal-dual"
		s.Tell("The costs have few values, and the primal-dual method finished first.")
	case r == feasibilityTest:
		method = "maxflow"
		s.Tell("The barrier method struggled, and a maximum flow found that the supplies cannot be routed.")
	case r == costScaling:
		method = "scaling"
		s.Tell("The barrier method was slow to finish, and cost scaling overtook it.")
	case r == finishingByFlow:
		method = "barrier"
		s.Tell("The barrier method took %d steps, and a maximum flow at its prices finished from there.", steps)
	default:
		method = "barrier"
		s.Tell("The barrier method took %d steps, and the simplex finished from there.", steps)
	}
	s.Method = cmp.Or(s.Method, method)
}
