package memory

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestTheLeastLimitOfAGroupAndItsAncestorsBinds(t *testing.T) {
	const self, v1, v2 = "proc/self/cgroup", "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"no groups": {nil, math.MaxInt64},
		"no limit":  {map[string]string{self: "0::/\n", v2 + "memory.max": "max\n"}, math.MaxInt64},
		"container": {map[string]string{self: "0::/\n", v2 + "memory.max": "4096\n"}, 4096},
		"ancestor":  {map[string]string{self: "0::/a/b\n", v2 + "a/b/memory.max": "900\n", v2 + "a/memory.max": "500\n"}, 500},
		"version 1": {map[string]string{self: "5:cpu:/x\n4:memory:/docker/x\n", v1 + "memory.limit_in_bytes": "700\n"}, 700},
	} {
		root := fstest.MapFS{}
		for path, content := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(content)}
		}
		if got := groupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
