package api

import (
	"io"
	"strconv"

	"github.com/flowd-engine/flowd/network"
)

// The last token of a model's subjects. Changes is an event, and the others are requests.
const (
	Open    = "open"
	Edit    = "edit"
	Get     = "get"
	Close   = "close"
	Changes = "changes"
)

// Models is the request that lists the models.
const Models = "models"

const (
	// VersionHeader holds the version that a model must have for a batch to apply.
	VersionHeader = "Flow-Expected-Version"
	// OpenedHeader holds the time at which a model must have been opened for a request to close it.
	OpenedHeader = "Flow-Opened"
	// ModelHeader names the one model to list.
	ModelHeader = "Flow-Model"
	// NamedHeader makes the nodes' numbers their names in a model that is opened. The releases ignore it.
	NamedHeader = "Flowd-Named"
)

// Named is a problem's file that the client sends with [NamedHeader].
type Named struct{ io.Reader }

// NameNodes gives nodes back their names, if the reader has dropped them for being 1, 2, 3 and so on.
func NameNodes(n *network.Network) {
	for v := len(n.Names); v < n.Nodes(); v++ {
		n.Names = append(n.Names, strconv.Itoa(v+1))
	}
}

// Model returns one of a model's subjects. The name must pass [IsToken].
func (p Prefix) Model(name, verb string) string { return p.subject("model", name, verb) }

// AllModels matches every subject of every model.
func (p Prefix) AllModels() string { return p.subject("model", ">") }
