package live

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/network"
)

// assignment returns a full square assignment, which every method takes.
func assignment(size int) *network.Network {
	var file strings.Builder
	fmt.Fprintf(&file, "p min %d %d\n", 2*size, size*size)
	for i := 1; i <= size; i++ {
		fmt.Fprintf(&file, "n %d 1\nn %d -1\n", i, size+i)
	}
	for a := range size * size {
		fmt.Fprintf(&file, "a %d %d 0 1 %d\n", 1+a/size, 1+size+a%size, a*a%17)
	}
	problem, _, err := bridge.Read(strings.NewReader(file.String()))
	return must(problem, err).(*network.Network)
}

// A wide cost makes each batch, and each restoring, a solve of the whole network. The other edits spoil its shape.
func TestAModelOutlastsTheShapeThatItsMethodNeeds(t *testing.T) {
	for _, method := range []string{config.MethodAuction, config.MethodTransportation, config.MethodSimplex} {
		for seed, wide := range []string{"1", "2.5", "1e-30"} {
			t.Run(method+" "+wide, func(t *testing.T) {
				n := assignment(8)
				ref := newReference(uint64(seed), n)
				m, answer := open(t, n, config.Options{Method: method}, job.DefaultEnv())
				agree(t, m, answer, ref, config.Options{})
				standby := restored(m)
				edits := []network.Edit{ref.add(network.Arc{Head: 1, Upper: whole(1), Cost: must(network.ParseDecimal(wide))})}
				for range 30 {
					answer = must(m.Edit(t.Context(), edits))
					must(0, standby.Replay(edits, answer))
					m, standby = standby, restored(m)
					agree(t, m, answer, ref, config.Options{})
					if answer.Certificate != nil {
						edits = ref.mend(answer.Certificate)
					} else {
						edits = ref.disturb()
					}
				}
			})
		}
	}
}

func TestNoLimitKeepsAVersionFromBeingRestored(t *testing.T) {
	n := assignment(8)
	n.Cost.Set(0, must(network.ParseDecimal("1e-30")))
	m, answer := open(t, n, config.Options{}, job.DefaultEnv())
	m.options.TimeLimit, m.env.Defaults.TimeLimit = time.Nanosecond, time.Nanosecond
	agree(t, restored(m), answer, newReference(1, n), config.Options{})
}
