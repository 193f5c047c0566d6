// Package fsm holds a named state that can change only as its table allows.
package fsm

import (
	"fmt"
	"slices"
)

// Row names a state, and lists the other states that may follow it.
type Row[S any] struct {
	Name string
	Next []S
}

// State is an enumeration with a table, which has a row for each value.
type State[S any] interface {
	~uint8
	Table() []Row[S]
}

// Machine is in one state at a time. The zero value is in the first.
type Machine[S State[S]] struct{ state S }

// State returns the present state.
func (m Machine[S]) State() S { return m.state }

// Is reports whether the machine is in any of the states.
func (m Machine[S]) Is(states ...S) bool {
	for _, s := range states {
		if m.state == s {
			return true
		}
	}
	return false
}

// Enter is the only way to change state. To stay is always allowed. Any other move that the table lacks is a bug, and panics.
func (m *Machine[S]) Enter(next S) {
	if next == m.state {
		return
	}
	if table := next.Table(); !slices.Contains(table[m.state].Next, next) {
		panic(fmt.Sprintf("%T cannot go from %q to %q", next, table[m.state].Name, table[next].Name))
	}
	m.state = next
}

func (m Machine[S]) String() string { return m.state.Table()[m.state].Name }
