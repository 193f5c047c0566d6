// Package stopwatch reads the wall clock for code that reports how long it took. No decision may depend on it.
package stopwatch

import "time"

var started = time.Now()

// Read returns the time since some fixed moment.
func Read() time.Duration { return time.Since(started) }
