package bridge

import (
	"strconv"

	"github.com/flowd-engine/flowd/network"
)

// namedNetwork is a network whose nodes are numbered as their names first appear.
type namedNetwork struct {
	network.Network
	index map[string]int
}

func (n *namedNetwork) node(name string) (v int, isNew bool) {
	v, known := n.index[name]
	if !known {
		if n.index == nil {
			n.index = map[string]int{}
		}
		v, n.index[name], n.Names = len(n.Names), len(n.Names), append(n.Names, name)
		n.Supply.Append(network.Decimal{})
	}
	return v, !known
}

// finish drops names that are only the nodes' numbers.
func (n *namedNetwork) finish() *network.Network {
	for v, name := range n.Names {
		if name != strconv.Itoa(v+1) {
			return &n.Network
		}
	}
	n.Names = nil
	return &n.Network
}

func nodeName(n *network.Network, v int) string {
	if n.Names == nil {
		return strconv.Itoa(v + 1)
	}
	return n.Names[v]
}
