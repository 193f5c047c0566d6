package memory

import (
	"slices"
	"testing"
	"testing/fstest"
)

func TestACgroupLeavesItsLimitLessWhatItCannotTakeBack(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  []int64
	}{
		"version 2, limited above the process's group": {map[string]string{
			"proc/self/cgroup":               "0::/a/b\n",
			"sys/fs/cgroup/a/b/memory.max":   "max\n",
			"sys/fs/cgroup/a/memory.max":     "1000\n",
			"sys/fs/cgroup/a/memory.current": "600\n",
			"sys/fs/cgroup/a/memory.stat":    "anon 300\ninactive_file 200\nactive_file 100\n",
		}, []int64{750}},
		"version 1, in a container": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/x\n4:blkio,memory:/docker/x\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "1000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "100\n",
		}, []int64{950}},
		"version 1, unlimited": {map[string]string{
			"proc/self/cgroup":                           "4:memory:/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, nil},
		"none": {},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		var got []int64
		for _, l := range cgroupLimits(root, usage{resident: 50}) {
			got = append(got, l.Bytes)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, not %v", name, got, c.want)
		}
	}
}

func TestAvailableMemoryIncludesWhatTheProcessHas(t *testing.T) {
	root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemFree: 5 kB\nMemAvailable:    1048576 kB\n")}}
	if got := availableLimit(root, usage{resident: 1 << 30}); len(got) != 1 || got[0].Bytes != 2<<30 {
		t.Errorf("got %+v", got)
	}
}
