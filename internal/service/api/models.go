package api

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
)

// Model returns one of a model's subjects. The name must pass [IsToken].
func (p Prefix) Model(name, verb string) string { return p.subject("model", name, verb) }

// AllModels matches every subject of every model.
func (p Prefix) AllModels() string { return p.subject("model", ">") }
