package signaling

import (
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/fsm"
)

func TestEveryStateIsNamedAndReachable(t *testing.T) {
	checkTable(t, removed)
	checkTable(t, active)
	checkTable(t, activated)
	checkTable(t, resynchronising)
	checkTable(t, deleting)
	checkTable(t, stopped)
	checkTable(t, switchingToBackup)
	checkTable(t, admitted)
}

// checkTable searches a table from its first state. It is given the last, to tell whether rows are missing at the end.
func checkTable[S fsm.State[S]](t *testing.T, last S) {
	t.Helper()
	table := last.Table()
	if len(table) <= int(last) {
		t.Fatalf("%T has %d rows for %d states", last, len(table), last+1)
	}
	reached := []S{0}
	for i := 0; i < len(reached); i++ {
		for _, next := range table[reached[i]].Next {
			if !slices.Contains(reached, next) {
				reached = append(reached, next)
			}
		}
	}
	named := map[string]bool{}
	for state, row := range table {
		if row.Name == "" || named[row.Name] {
			t.Errorf("%T %d has no name of its own", last, state)
		}
		named[row.Name] = true
		if !slices.Contains(reached, S(state)) {
			t.Errorf("%T %q cannot be reached from %q", last, row.Name, table[0].Name)
		}
	}
}
