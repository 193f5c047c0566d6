//go:build !linux && !darwin && !windows

package memory

func systemLimits(usage) []Limit { return nil }
