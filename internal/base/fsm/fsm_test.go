package fsm

import (
	"fmt"
	"testing"
)

type door uint8

const (
	closed door = iota
	open
	locked
)

func (door) Table() []Row[door] {
	return []Row[door]{
		closed: {"closed", []door{open, locked}},
		open:   {"open", []door{closed}},
		locked: {"locked", []door{closed}},
	}
}

func TestAMachineMovesOnlyAsItsTableAllows(t *testing.T) {
	var m Machine[door]
	for _, next := range []door{closed, locked, locked, closed, open} {
		m.Enter(next)
		if m.State() != next || !m.Is(next) {
			t.Fatalf("it is %v after entering %d", m, next)
		}
	}
	defer func() {
		const want = `fsm.door cannot go from "open" to "locked"`
		if got := fmt.Sprint(recover()); got != want || m.Is(closed, locked) {
			t.Errorf("it is %v, after the panic %q; want %q", m, got, want)
		}
	}()
	m.Enter(locked)
}
