package pipe

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// request is a header and its arrays. Each op reads only some of the fields.
type request struct {
	Op     string   `json:"op"`
	Arrays []layout `json:"arrays"`
	// Options have the names of the command's flags. One that may repeat takes a line for each value.
	Options map[string]string `json:"options"`
	// Progress asks for a solve's reports, as events. Seconds, if set, limits the whole request.
	Progress bool     `json:"progress"`
	Seconds  *float64 `json:"seconds"`

	// Problem says what the arrays stand for. Want lists the vectors to return: "flows", "prices" and "unrouted".
	// Floats says that the amounts are floats. The vectors are then rounded, and supplies may miss their balance by rounding.
	Problem shape    `json:"problem"`
	Want    []string `json:"want"`
	Floats  bool     `json:"floats"`

	// Tables has the headings of each file that comes as columns. Output is a format in which to write the solution too.
	Tables map[string][]string `json:"tables"`
	Output string              `json:"output"`
	// Config names a configuration file. Environment has the client's variables whose names start with FLOWD_.
	Config      string            `json:"config"`
	Environment map[string]string `json:"environment"`

	// Server is the daemons' URL. ID is that of a job or a batch, and WarmStart that of an earlier job.
	Server    string `json:"server"`
	ID        string `json:"id"`
	WarmStart string `json:"warm_start"`
	// Model names a model on the daemons. Without it, a request is for the conversation's own.
	Model  *string `json:"model"`
	Expect *int64  `json:"expect"`

	arrays map[string]any
}

// reply has a version, an event or an error, or else what its op returns.
type reply struct {
	Version int             `json:"version,omitempty"`
	Event   any             `json:"event,omitempty"`
	Error   *network.Error  `json:"error,omitempty"`
	Last    bool            `json:"last,omitempty"` // It ends the conversation.
	Result  *network.Result `json:"result,omitempty"`
	Value   any             `json:"value,omitempty"`
	Tables  []tableLayout   `json:"tables,omitempty"`
	Arrays  []layout        `json:"arrays,omitempty"`

	arrays []array
}

// conversation is what lasts from one request to the next.
type conversation struct {
	tell   func(event reply)
	model  *actors.Model
	conn   *nats.Conn
	client *client.Client
}

type op func(*conversation, context.Context, *request) (reply, error)

var ops = map[string]op{
	"solve": (*conversation).solve, "assign": (*conversation).assign, "points": (*conversation).points,
	"plan": (*conversation).plan, "connect": (*conversation).connect,

	"open": (*conversation).open, "edit": (*conversation).edit, "get": (*conversation).get,
	"watch": connected((*conversation).watch), "close": connected((*conversation).close),

	"submit": connected((*conversation).submit), "wait": connected((*conversation).wait),
	"status": aboutJob((*client.Client).Status), "cancel": aboutJob((*client.Client).Cancel),
	"jobs": listOf((*client.Client).Jobs), "workers": listOf((*client.Client).Workers), "models": listOf((*client.Client).Models),
}

// codeTimeout is that of a request whose seconds have passed.
const codeTimeout = "timeout"

// answer turns a panic into an error, since the process may be the client's own.
func (c *conversation) answer(ctx context.Context, r *request) (answer reply) {
	defer func() {
		if value := recover(); value != nil {
			cause := parallel.Recovered(value)
			slog.Error("a request panicked", "op", r.Op, "cause", cause, "stack", string(cause.Stack))
			c.model = nil // It may be half edited.
			answer = refusal(network.Errorf(network.CodeInternal, "flowd failed: %v", cause))
		}
	}()
	run, known := ops[r.Op]
	if !known {
		return refusal(network.Errorf(network.CodeBadOption, "there is no op %.40q", r.Op))
	}
	if r.Seconds != nil {
		const longest = 1e9 // It keeps a duration from overflow.
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(min(*r.Seconds, longest)*float64(time.Second)))
		defer cancel()
	}
	answer, err := run(c, ctx, r)
	switch {
	case err == nil:
		return answer
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return refusal(network.Errorf(codeTimeout, "there was no answer within %g s", *r.Seconds))
	}
	return refusal(err)
}

func refusal(err error) reply { return reply{Error: network.AsError(err, network.CodeInternal)} }

// end lets go of all that the conversation holds.
func (c *conversation) end() {
	if c.conn != nil {
		c.conn.Close()
	}
	c.model, c.conn, c.client = nil, nil, nil
}

// reporter returns nil unless the request asks for progress.
func (c *conversation) reporter(r *request) func(network.Progress) {
	if !r.Progress {
		return nil
	}
	return func(p network.Progress) { c.tell(reply{Event: p}) }
}

// isBrief reports whether the request has no events, and is sure to end within some tens of milliseconds.
func (r *request) isBrief() bool {
	const mostBytes, mostNodes = 1 << 19, 1 << 15
	var bytes int64
	for _, l := range r.Arrays {
		bytes += l.Bytes
	}
	isSmall := bytes <= mostBytes && r.Problem.Nodes <= mostNodes
	return (r.Op == "assign" || r.Op == "solve") && isSmall && len(r.Options) == 0 && !r.Progress
}

func (r *request) options() (options config.Options, _ error) {
	for name, value := range r.Options {
		if err := options.Set(name, value); err != nil {
			return options, err
		}
	}
	return options, nil
}

func badInput(format string, args ...any) error {
	return network.Errorf(network.CodeBadInput, format, args...)
}
