package scenario

import (
	"math/rand/v2"
	"regexp"
	"strconv"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/network/generate"
	"github.com/roadmlab/roadmlab/topology"
)

// form is the shape of a generated network, or of the borders between copies of a domain.
type form string

const (
	ring form = "ring"
	grid form = "grid"
	mesh form = "mesh"
)

var forms = []form{ring, grid, mesh}

const maxGenerated = 50_000 // the most nodes, the same limit as for a network file

// generator makes a network. It has a seed of its own, so that a scenario's runs differ in their traffic but not in
// their links.
type generator struct {
	form   form
	size   extent
	km     float64
	degree float64 // the mean degree of a mesh
	seed   uint64
}

// extent is a number of nodes, and the width of their grid if that was given.
type extent struct{ nodes, columns int }

// network generates a network. If the form is random, each draw gives a different one.
func (g generator) network(draw uint64) *topology.Network {
	switch {
	case g.form == ring:
		return generate.Ring(g.size.nodes, g.km)
	case g.form == mesh:
		return generate.Mesh(g.size.nodes, g.degree, g.km, rand.New(rand.NewPCG(g.seed, draw)))
	case g.size.columns == 0:
		return generate.Grid(g.size.nodes, generate.SquareColumns(g.size.nodes), g.km)
	}
	return generate.Grid(g.size.nodes, g.size.columns, g.km)
}

// formOf returns the form that a mapping has as a key, or "".
func formOf(v *input.Value) form {
	for _, f := range forms {
		if !v.Get(string(f)).IsNull() {
			return f
		}
	}
	return ""
}

var (
	generatedKm = number("a length", 0, 10_000) // This is a mean, so some links are several times longer.
	meanDegree  = number("a mean degree", 2, 16)
)

func (g *generator) keys() (keys []key) {
	const meshesOnly = "is for a mesh"
	for _, f := range forms {
		keys = append(keys, required(string(f), &g.size, g.extent(), "12").onlyIf(f == g.form, "does not go with "+strconv.Quote(string(g.form))))
	}
	return append(keys,
		optional("km", &g.km, generatedKm, topology.DefaultKm),
		optional("degree", &g.degree, meanDegree, 3).onlyIf(g.form == mesh, meshesOnly),
		optional("seed", &g.seed, seed, 1).onlyIf(g.form == mesh, meshesOnly),
	)
}

var rowsByColumns = regexp.MustCompile(`^([1-9]\d{0,4}) ?[xX×] ?([1-9]\d{0,4})$`)

// extent is the codec of a number of nodes, or of a grid's ROWSxCOLUMNS.
func (g *generator) extent() codec[extent] {
	nodes := integer(1, maxGenerated)
	read := func(v *input.Value) (e extent, err error) {
		match := rowsByColumns.FindStringSubmatch(v.Text)
		if g.form == grid && match == nil && !input.IsNumber(v.Text) {
			return e, v.Expected("the size of a grid", "give rows by columns, as in 4x5, or a number of nodes")
		}
		if g.form != grid || match == nil {
			e.nodes, err = nodes.read(v)
			return e, err
		}
		rows, _ := strconv.Atoi(match[1]) // The pattern has checked both numbers.
		columns, _ := strconv.Atoi(match[2])
		if rows > maxGenerated/columns {
			return e, v.Errorf("make it smaller", "the grid has more than %d nodes", maxGenerated)
		}
		return extent{rows * columns, columns}, nil
	}
	write := func(e extent) string {
		if e.columns == 0 {
			return nodes.write(e.nodes)
		}
		return nodes.write(e.nodes/e.columns) + "x" + nodes.write(e.columns)
	}
	return newCodec(read, write)
}

// joining says how the copies of a domain are joined. Each copy is a node of a generated network, and each link of
// that network becomes a number of borders.
type joining struct {
	generator
	borders int
}

func (j *joining) keys() []key {
	degree := optional("degree", &j.degree, meanDegree, 3)
	return []key{
		optional("shape", &j.form, choice("a shape", forms...), mesh),
		optional("borders", &j.borders, integer(1, 16), 2),
		optional("km", &j.km, generatedKm, 500),
		degree.writtenIf(j.form == mesh).then(func(mapping *input.Value) error {
			return degree.onlyIf(j.form == mesh, "is for a mesh").read(mapping)
		}),
		optional("seed", &j.seed, seed, 1),
	}
}

// joins is the codec of a joining, or of its shape alone.
var joins = orValueOf("shape", record((*joining).keys))

// draw returns the borders between copies that each have the given number of nodes. Nodes are numbered from 0 through
// all the copies. The borders between two copies have different ends, as long as there are enough nodes.
func (j joining) draw(copies, nodes int) (borders []border) {
	// The streams that the copies themselves use count up from 0.
	const shapeStream, endStream = ^uint64(0), ^uint64(1)
	j.size.nodes = copies
	random := rand.New(rand.NewPCG(j.seed, endStream))
	for _, l := range j.network(shapeStream).Links {
		a, b := random.IntN(nodes), random.IntN(nodes)
		for i := range j.borders {
			apart := i * nodes / min(j.borders, nodes)
			borders = append(borders, border{ends: [2]int{l.A*nodes + (a+apart)%nodes, l.B*nodes + (b+apart)%nodes}, km: l.Km})
		}
	}
	return borders
}
