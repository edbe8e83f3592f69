package config

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/flowd-engine/flowd/internal/catalog"
	"github.com/flowd-engine/flowd/network"
)

// Options steer one solve. A field at its zero value is not set. Each has one
// name, which serves as a flag (--time-limit), a header (Flow-Time-Limit) and a
// configuration key (defaults.time_limit).
type Options struct {
	Method    string // Auto or one of the Method constants
	Finish    string // FinishExact or FinishNone
	Presolve  string // Auto or PresolveOff
	Balance   network.Balance
	Grain     string // Auto, GrainElement or GrainShard
	Transport string // Auto or TransportNATS
	Shards    int
	Workers   int // daemons that share the job

	Tolerance float64
	Rho       float64 // the relaxation factor of MethodAltstepClassic, between 0 and 2

	Discount float64 // of an MDP
	// MaxDelay is how many updates an actor of MethodRelax or MethodEpsilon may run ahead of a neighbour's values.
	// It may be [DelayAuto].
	MaxDelay *int

	MaxIterations int64
	TimeLimit     time.Duration

	// These change what is asked, as [network.Question] describes. They have no configuration key.
	Maximize, Undirected bool
	Source, Sink         Nodes
	Congestion           network.Congestion

	// These ask for [network.Findings]. RangesAt and EachClosed hold patterns, in which * matches any text.
	// They have no configuration key.
	Routes, Ranges       bool
	RangesAt, EachClosed Nodes

	// ProgressEvery asks for a report each time that so many more iterations are done, and not by the clock.
	ProgressEvery int64
	// KeepIterate has a result that a limit stops carry its [network.Iterate].
	KeepIterate bool
	// Label and Priority are for a daemon's queue. A job with a priority, from 1 to 9, passes those with a lower one or none.
	Label    string
	Priority int

	// Columns says how to read the problem's file. It has no configuration key, and no effect on a problem that has been read.
	Columns Columns
}

// The values of the options that are words.
const (
	Auto = catalog.Auto

	MethodAltstep        = catalog.Altstep
	MethodAltstepClassic = catalog.AltstepClassic
	MethodSimplex        = catalog.Simplex
	MethodScaling        = catalog.Scaling
	MethodPaths          = catalog.Paths
	MethodPrimalDual     = catalog.PrimalDual
	MethodBarrier        = catalog.Barrier
	MethodEpsilon        = catalog.Epsilon
	MethodMaxflow        = catalog.Maxflow
	MethodAuction        = catalog.Auction
	MethodTransportation = catalog.Transportation
	MethodNash           = catalog.Nash
	MethodProjections    = catalog.Projections
	MethodMultiset       = catalog.Multiset
	MethodSpingarn       = catalog.Spingarn
	MethodEpigraphic     = catalog.Epigraphic
	MethodRelax          = catalog.Relax
	MethodPolicy         = catalog.Policy
	MethodEquilibrium    = catalog.Equilibrium

	FinishExact = "exact"
	FinishNone  = "none"

	PresolveOff = "off"

	GrainElement = "element"
	GrainShard   = "shard"

	TransportNATS = "nats"
)

// DelayAuto is the value of MaxDelay that lets each block of MethodRelax run ahead for as long as that pays.
const DelayAuto = -1

// maxShards bounds the exchange, in which each shard may hold a buffer for each other.
const maxShards = 1024

// every returns the one list of the options.
func (o *Options) every() []option {
	return slices.Concat(o.table(), o.question(), o.findings(), o.output(), o.reading())
}

// table lists the options that may have a configured default.
func (o *Options) table() []option {
	return []option{
		word("method", &o.Method, "how to solve", catalog.Methods...),
		word("finish", &o.Finish, "prove the optimum, or stop at the tolerance", FinishExact, FinishNone),
		word("presolve", &o.Presolve, "whether to simplify the problem before the method sees it", Auto, PresolveOff),
		word("balance", &o.Balance, "which supplies and demands may go unmet",
			network.BalanceExact, network.BalanceSupplyLimit, network.BalanceDemandLimit, network.BalanceMost),
		word("grain", &o.Grain, "what one actor holds", Auto, GrainElement, GrainShard),
		word("transport", &o.Transport, "how actors' messages travel", Auto, TransportNATS),
		count("shards", &o.Shards, "how many shard or block actors (default: one a core, on large problems)", maxShards),
		count("workers", &o.Workers, "how many daemons share the job", maxShards),
		fraction("tolerance", &o.Tolerance, "where an iteration stops (default 1e-6)", math.Inf(1)),
		fraction("rho", &o.Rho, "relaxation factor of altstep-classic (default 1)", 2),
		share("discount", &o.Discount, "discount factor of a decision process; 1 if the process ends"),
		delay("max-delay", &o.MaxDelay, "updates that relax or epsilon may run ahead of a neighbour; 0 is synchronous; or auto"),
		count("max-iterations", &o.MaxIterations, "stop after this many iterations", math.MaxInt64),
		duration("time-limit", &o.TimeLimit, "stop after this long, such as 90s or 5m"),
	}
}

// Set sets the option with the given name from text. The error is a [*network.Error].
func (o *Options) Set(name, text string) error {
	var names []string
	for _, option := range o.every() {
		names = append(names, option.name)
		if option.name != name {
			continue
		}
		if err := option.Set(text); err != nil {
			return network.Errorf(network.CodeBadOption, "%s is %.40q, but %v", name, text, err)
		}
		return nil
	}
	return network.Errorf(network.CodeBadOption, "%.40q is not an option; the options are %s", name, strings.Join(names, ", "))
}

// All yields the name and text of each option that is set. Several sources, sinks or columns take a line each.
func (o Options) All() iter.Seq2[string, string] {
	return func(yield func(name, text string) bool) {
		for _, option := range o.every() {
			if text := option.String(); text != "" && !yield(option.name, text) {
				return
			}
		}
	}
}

// Validate returns a [*network.Error] for the first option that is out of range.
func (o Options) Validate() error {
	for name, text := range o.All() {
		if err := new(Options).Set(name, text); err != nil {
			return err
		}
	}
	return nil
}

// AddFlags defines a flag for each option.
func (o *Options) AddFlags(flags *pflag.FlagSet) {
	for _, option := range o.every() {
		flag := flags.VarPF(option, option.name, "", option.usage)
		if option.kind == toggleKind {
			flag.NoOptDefVal = "true"
		}
	}
}

// option is one field of an Options, as a flag's value.
type option struct {
	name, kind, usage string
	parse             func(text string) error
	format            func() string // "" if it is not set
}

func (o option) Set(text string) error { return o.parse(strings.TrimSpace(text)) }
func (o option) String() string        { return o.format() }
func (o option) Type() string          { return o.kind }

// field makes the option for a field, given a parser and what a good value is.
func field[T comparable](name, kind, usage string, p *T, parse func(string) (T, bool), want string) option {
	return option{
		name: name, kind: kind, usage: usage,
		parse: func(text string) error {
			value, ok := parse(text)
			if !ok {
				return fmt.Errorf("it must be %s", want)
			}
			*p = value
			return nil
		},
		format: func() string {
			if *p == *new(T) {
				return ""
			}
			return fmt.Sprint(*p)
		},
	}
}

func word[T ~string](name string, p *T, usage string, words ...T) option {
	list := strings.ReplaceAll(strings.Trim(fmt.Sprint(words), "[]"), " ", ", ")
	return field(name, "word", usage+": "+list, p, func(text string) (T, bool) {
		value := T(strings.ToLower(text))
		return value, slices.Contains(words, value)
	}, "one of "+list)
}

func count[T int | int64](name string, p *T, usage string, most T) option {
	want := "a whole number from 1"
	if int64(most) < math.MaxInt64 {
		want += fmt.Sprintf(" to %d", most)
	}
	return field(name, "count", usage, p, func(text string) (T, bool) {
		n, err := parseCount(text)
		return T(n), err == nil && n >= 1 && n <= int64(most)
	}, want)
}

// parseCount reads a whole number, which may be written as 5.0 or 1e6.
func parseCount(text string) (int64, error) {
	if d, err := network.ParseDecimal(text); err == nil && d.Rat().IsInt() && d.Rat().Num().IsInt64() {
		return d.Rat().Num().Int64(), nil
	}
	return 0, fmt.Errorf("%.40q is not a whole number", text)
}

func fraction(name string, p *float64, usage string, below float64) option {
	want := "a number above 0"
	if !math.IsInf(below, 0) {
		want += fmt.Sprintf(" and below %g", below)
	}
	return field(name, "number", usage, p, func(text string) (float64, bool) {
		x, err := strconv.ParseFloat(text, 64)
		return x, err == nil && x > 0 && x < below
	}, want)
}

// share is a fraction that may also be 1.
func share(name string, p *float64, usage string) option {
	return field(name, "number", usage, p, func(text string) (float64, bool) {
		x, err := strconv.ParseFloat(text, 64)
		return x, err == nil && x > 0 && x <= 1
	}, "a number above 0 and at most 1")
}

// delay is a count for which zero is a setting.
func delay(name string, p **int, usage string) option {
	const most = 1 << 20
	o := field(name, "count", usage, p, func(text string) (*int, bool) {
		if strings.EqualFold(text, Auto) {
			return new(DelayAuto), true
		}
		n, err := parseCount(text)
		return new(int(n)), err == nil && n >= 0 && n <= most
	}, fmt.Sprint("auto, or a whole number from 0 to ", most))
	o.format = func() string {
		if *p == nil {
			return ""
		}
		if **p == DelayAuto {
			return Auto
		}
		return strconv.Itoa(**p)
	}
	return o
}

func duration(name string, p *time.Duration, usage string) option {
	return field(name, "duration", usage, p, func(text string) (time.Duration, bool) {
		d, err := time.ParseDuration(text)
		return d, err == nil && d > 0
	}, "a duration above 0 with its unit, such as 90s or 5m")
}
