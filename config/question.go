package config

import (
	"errors"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/network"
)

// Nodes lists nodes by name or id, one to a line. A single name needs no conversion: Source: "Spring".
type Nodes string

// NodeList returns the list of several nodes.
func NodeList(names ...string) Nodes { return Nodes(strings.Join(names, "\n")) }

// Names returns the names or ids in the list.
func (n Nodes) Names() []string {
	return strings.FieldsFunc(string(n), func(r rune) bool { return r == '\n' })
}

// question lists the options that change what is asked. They belong to one problem, so they have no configured default.
func (o *Options) question() []option {
	return []option{
		toggle("maximize", &o.Maximize, "costs are gains: find the largest total"),
		nodes("source", &o.Source, "find the maximum flow from this node, by name or id; it may repeat"),
		nodes("sink", &o.Sink, "find the maximum flow to this node, by name or id; it may repeat"),
		toggle("undirected", &o.Undirected, "each arc may be used either way, within one capacity"),
		word("congestion", &o.Congestion, "trips slow each other down", network.CongestionEquilibrium, network.CongestionSystem),
	}
}

// The kinds of option that flags and headers treat apart.
const (
	toggleKind = "bool" // It needs no value. The flag package knows it by this word.
	nodesKind  = "node" // It may repeat.
)

func toggle(name string, p *bool, usage string) option {
	return field(name, toggleKind, usage, p, func(text string) (bool, bool) {
		on, err := strconv.ParseBool(strings.ToLower(text))
		return on, err == nil
	}, "true or false")
}

// nodes makes an option to which each value adds.
func nodes(name string, p *Nodes, usage string) option {
	return option{
		name: name, kind: nodesKind, usage: usage,
		parse: func(text string) error {
			if text == "" {
				return errors.New("it must be a node's name or id")
			}
			*p = NodeList(append(p.Names(), text)...)
			return nil
		},
		format: func() string { return string(*p) },
	}
}
