package routing

import "testing"

// RegisterFor registers a policy until the end of a test.
func RegisterFor(t testing.TB, name string, create func(Values) Policy, parameters ...Parameter) {
	Register(name, create, parameters...)
	t.Cleanup(func() { delete(policies, name) })
}

// Forget makes the graph's memory of paths overflow.
func (v *View) Forget() {
	g := v.graph()
	g.dags.size, g.distances.size = pairCacheLimit+1, pairCacheLimit+1
}
