package memory

import "golang.org/x/sys/unix"

// systemLimits gives the physical memory. macOS compresses and swaps, so what is free says little.
func systemLimits(usage) []Limit {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []Limit{{Bytes: int64(size), Source: "the machine's memory", soft: true}}
}
