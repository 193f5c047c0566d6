package testenv

import (
	"os"
	"testing"
)

// fullVariable is the one switch between the quick suite and the full one. It is an
// environment variable because a flag would have to be declared in every package.
const fullVariable = "ROADMLAB_FULL_TESTS"

// Full reports whether the full suite is wanted, as it is in CI. Call it from a test,
// not while a package is initialised, or Go's test cache will not notice the switch.
func Full() bool { return os.Getenv(fullVariable) != "" }

// Long skips a test unless the full suite is wanted. Prefer Size for a test that can run small.
func Long(t testing.TB) {
	t.Helper()
	if !Full() {
		t.Skip("this test is long; set " + fullVariable + "=1 to run it")
	}
}

// Size returns the value for the suite that is running.
func Size[T any](quick, full T) T {
	if Full() {
		return full
	}
	return quick
}

// LongUnless is Long for a case of a table. The quick suite runs only the cases for which quick is true.
func LongUnless(t testing.TB, quick bool) {
	t.Helper()
	if !quick {
		Long(t)
	}
}
