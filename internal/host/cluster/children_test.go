//go:build unix

package cluster

import (
	"path/filepath"
	"testing"
)

func TestAKilledChildIsStartedAgainButOneThatFailsIsReported(t *testing.T) {
	t.Parallel()
	const script = `test -e "$0" && exit 1; touch "$0"; kill -9 $$`
	failed := make(chan error, 1)
	children := must(StartChildren([]string{"sh", "-c", script, filepath.Join(t.TempDir(), "ran")}, 1, "run", Access{}, func(err error) { failed <- err }))
	defer children.Stop()
	checkError(t, "the child", <-failed, "worker-1 gave up: exit status 1")
}
