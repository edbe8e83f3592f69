package restate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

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
		return nil, network.Errorf(network.CodeBadOption, "%s applies only to a network", option)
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
			return nil, network.Errorf(network.CodeBadOption, "the %s %.80q is no node%s", option, name, suggestion(names, name))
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
