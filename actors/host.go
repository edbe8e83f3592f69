package actors

import (
	"cmp"
	"runtime"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/host"
	"github.com/flowd-engine/flowd/internal/mesh"
	"github.com/flowd-engine/flowd/internal/transport"
)

// shards settles the grain for a problem with so many arcs, and returns how many
// shards to use, or zero for elements. worth is how many the work would repay.
func (j *job) shards(arcs, worth int) int {
	small := arcs <= j.env.ElementLimit
	if grain := j.plan.Grain; grain == config.GrainElement || grain != config.GrainShard && j.plan.Shards == 0 && small {
		j.ran.Grain = config.GrainElement
		return 0
	}
	j.ran.Grain = config.GrainShard
	return cmp.Or(j.plan.Shards, min(max(worth, 1), runtime.GOMAXPROCS(0)))
}

// defaultSilence is how long actors may go unheard over NATS before the job fails.
const defaultSilence = 10 * time.Second

// host gives parts their actors. The caller must call release.
func (j *job) host(parts []mesh.Part) (h *host.Host, release func(), err error) {
	var network *host.Network
	stop := func() {}
	if j.plan.Transport == config.TransportNATS {
		network = &host.Network{All: true, Settings: transport.Settings{
			Conn: j.env.Conn, Subject: cmp.Or(j.env.Subject, "flow.actor.solve"), Name: "0", Timeout: defaultSilence,
		}}
		if network.Conn == nil {
			if network.Conn, stop, err = transport.InProcess(); err != nil {
				return nil, nil, err
			}
		}
	}
	if h, err = host.Open(parts, network); err != nil {
		stop()
		return nil, nil, err
	}
	return h, func() { h.Close(); stop() }, nil
}
