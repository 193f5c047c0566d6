package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

const (
	kilobyte = 1024
	// arena is the step by which the Go runtime maps its heap.
	arena = 64 << 20
	// leastAvailable keeps a small run going on a machine that others have filled.
	leastAvailable = 256 << 20
)

func systemLimits(u usage) []Limit {
	root := os.DirFS("/")
	limits := append(cgroupLimits(root, u), availableLimit(root, u)...)
	for _, r := range []struct {
		resource      int
		field, source string
	}{
		{syscall.RLIMIT_AS, "VmSize:", "ulimit -v"},
		{syscall.RLIMIT_DATA, "VmData:", "ulimit -d"},
	} {
		var rlimit syscall.Rlimit
		if syscall.Getrlimit(r.resource, &rlimit) != nil || rlimit.Cur > math.MaxInt64/2 {
			continue
		}
		// The runtime and the C library reserve much address space that holds no data.
		if used, ok := readField(root, "proc/self/status", r.field); ok {
			unmapped := int64(rlimit.Cur) - used*kilobyte
			limits = append(limits, Limit{Bytes: u.mapped + max(unmapped-arena, arena/2), Source: r.source, unmapped: unmapped, addressSpace: true})
		}
	}
	return limits
}

func availableLimit(root fs.FS, u usage) []Limit {
	available, ok := readField(root, "proc/meminfo", "MemAvailable:")
	if !ok {
		return nil
	}
	return []Limit{{Bytes: max(u.resident+available*kilobyte, leastAvailable), Source: "the machine's available memory"}}
}

// cgroupFiles names the files of one version of the memory controller.
type cgroupFiles struct {
	mount, limit, usage string
	// cache lists the fields of memory.stat that count pages which the kernel can take back.
	cache []string
}

var (
	cgroupV1 = cgroupFiles{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", []string{"total_inactive_file", "total_active_file"}}
	cgroupV2 = cgroupFiles{"sys/fs/cgroup", "memory.max", "memory.current", []string{"inactive_file", "active_file"}}
)

// cgroupLimits returns the limits of the process's control group and of those above it. In a container the group's
// own folder may be missing, and the limit is then at the top.
func cgroupLimits(root fs.FS, u usage) (limits []Limit) {
	text, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(text)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		files := cgroupV2
		if slices.Contains(strings.Split(fields[1], ","), "memory") {
			files = cgroupV1
		} else if fields[1] != "" {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			if room, ok := files.room(root, path.Join(files.mount, group)); ok {
				limits = append(limits, Limit{Bytes: u.resident + room, Source: "the cgroup's memory limit"})
			}
			if group == "/" {
				break
			}
		}
	}
	return limits
}

// room returns how much more memory the group in a folder may take, if it has a limit.
func (c cgroupFiles) room(root fs.FS, dir string) (int64, bool) {
	limit, limited := readField(root, path.Join(dir, c.limit), "")
	if !limited || limit > math.MaxInt64/4 {
		return 0, false
	}
	used, _ := readField(root, path.Join(dir, c.usage), "")
	for _, field := range c.cache {
		cached, _ := readField(root, path.Join(dir, "memory.stat"), field)
		used -= cached
	}
	return max(limit-max(used, 0), 0), true
}

// readField returns the number that follows a name at the start of a line.
func readField(root fs.FS, file, name string) (int64, bool) {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		rest, found := strings.CutPrefix(line, name)
		if words := strings.Fields(rest); found && len(words) > 0 {
			n, err := strconv.ParseInt(words[0], 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}
