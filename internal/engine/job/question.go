package job

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// restate applies the options that change the question. It returns nil if the problem is plain as it stands.
func restate(problem network.Problem, o config.Options) (*network.Restatement, error) {
	sources, sourceErr := findNodes(problem, "source", o.Source)
	sinks, sinkErr := findNodes(problem, "sink", o.Sink)
	if err := cmp.Or(sourceErr, sinkErr); err != nil {
		return nil, err
	}
	return network.Restate(problem, network.Question{
		Maximize: o.Maximize, Undirected: o.Undirected, Sources: sources, Sinks: sinks,
	})
}

// withoutQuestion returns the options that are left for the method.
func withoutQuestion(o config.Options) config.Options {
	o.Maximize, o.Undirected, o.Source, o.Sink = false, false, "", ""
	o.Columns = "" // The reader has used them.
	return o
}

// ownBalance returns the balance that a problem itself asks for, if any.
func ownBalance(problem network.Problem) network.Balance {
	switch p := problem.(type) {
	case *network.Network:
		return p.Balance
	case *network.Matrix:
		return p.Balance
	}
	return ""
}

// findNodes returns the numbers of some nodes, from 1 and each once.
func findNodes(problem network.Problem, option string, list config.Nodes) (numbers []int, _ error) {
	if list == "" {
		return nil, nil
	}
	var names []string
	switch p := problem.(type) {
	case *network.Network:
		names = p.Names
	case *network.Matrix:
		names = p.Names
	default:
		return nil, badOption("%s applies only to a network", option)
	}
	index := make(map[string]int, len(names))
	for v, name := range names {
		index[text.NameKey(name)] = v + 1
	}
	// Where names are numbers themselves, a number that is no name is a slip, not a position.
	takesIDs := !slices.ContainsFunc(names, isWhole)
	for _, name := range list.Names() {
		number, found := index[text.NameKey(name)]
		if found && names[number-1] != name { // Two names may share a key, and then the spelling decides.
			number = cmp.Or(slices.Index(names, name)+1, number)
		}
		if id, err := strconv.Atoi(name); !found && takesIDs && err == nil {
			number, found = id, true
		}
		if !found {
			return nil, badOption("the %s %.80q is no node%s", option, name, suggestion(names, name))
		}
		numbers = append(numbers, number)
	}
	slices.Sort(numbers)
	return slices.Compact(numbers), nil
}

func isWhole(name string) bool {
	_, err := strconv.Atoi(text.NameKey(name))
	return err == nil
}

func suggestion(names []string, typed string) string {
	resembles := func(name string) bool { return strings.HasPrefix(strings.ToLower(name), strings.ToLower(typed)) }
	if i := slices.IndexFunc(names, resembles); i >= 0 {
		return "; is " + strconv.Quote(names[i]) + " meant?"
	}
	if strings.Contains(typed, ",") {
		return "; for several, repeat the option"
	}
	return ""
}
