package scenario

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
)

// maxMatrixNodes bounds whatever takes a number for each pair of nodes.
const maxMatrixNodes = 1000

// pattern is a traffic matrix as a scenario states it. At most one form is set; with none, the traffic is even.
type pattern struct {
	distribution dimension.Distribution
	populations  []float64
	table        dimension.Matrix
	origin       origin // set if the table is too long to write out
	among        []int  // unless nil, the only nodes that have traffic
	inherited    bool   // the table holds the networks' demands
}

func (p pattern) isRandom() bool { return p.distribution != "" }
func (p pattern) isEven() bool {
	return !p.isRandom() && p.populations == nil && p.table == nil && p.among == nil
}

// matrix returns the pattern's weights, or one of its draws.
func (p pattern) matrix(nodes int, seed uint64, draw int) dimension.Matrix {
	switch {
	case p.among != nil:
		all := pattern{distribution: p.distribution}.matrix(nodes, seed, draw)
		m := all.Times(0)
		for _, from := range p.among {
			for _, to := range p.among {
				m[from][to] = all[from][to]
			}
		}
		return m
	case p.isRandom():
		return dimension.Random(p.distribution, nodes, seed, draw)
	case p.populations != nil:
		return dimension.Gravity(p.populations)
	case p.table != nil:
		return p.table
	}
	return dimension.Even(nodes)
}

var patternNames = []string{"even", string(dimension.UniformRates), string(dimension.NormalRates), string(dimension.BimodalRates)}

func (f *file) pattern() codec[pattern] { return newCodec(f.readPattern, f.writePattern) }

func (f *file) readPattern(v *input.Value) (p pattern, err error) {
	name := strings.ToLower(v.Text)
	if name == "even" {
		return p, nil
	}
	if err := f.checkMatrixSize(v); err != nil {
		return p, err
	}
	switch {
	case name == "demands":
		return f.demandPattern(v)
	case slices.Contains(patternNames, name):
		return pattern{distribution: dimension.Distribution(name)}, nil
	case v.Kind == input.Scalar:
		if _, err := os.Stat(f.resolvePath(v.Text)); errors.Is(err, fs.ErrNotExist) {
			return p, v.Errorf("give "+strings.Join(patternNames, ", ")+", demands, {population: FILE}, or a file relative to the scenario",
				"there is no matrix %s and no file %q", input.Quote(v.Text), f.resolvePath(v.Text))
		}
	case v.Get("among") != nil:
		err = readKeys(v, f.amongKeys(&p))
		return p, err
	case v.Kind == input.Mapping && v.Get("file") == nil:
		err = readKeys(v, []key{required("population", &p.populations, f.populations(), "cities.csv")})
		return p, err
	}
	t, from, err := f.readTable(v)
	if err != nil {
		return p, err
	}
	const longest = 10_000 // the most entries that are written out
	p.table, err = f.readMatrix(t)
	if countPairs(p.table) > longest {
		p.origin = from
	}
	return p, err
}

func (f *file) amongKeys(p *pattern) []key {
	two := f.nodeSet().where(func(nodes []int, v *input.Value) error {
		if len(nodes) < 2 {
			return v.Errorf("name another", "traffic needs at least two nodes")
		}
		return nil
	})
	return []key{
		required("among", &p.among, two, "[A, B, C]"),
		sparse("each", &p.distribution, choice("a distribution", dimension.UniformRates, dimension.NormalRates, dimension.BimodalRates)),
	}
}

func (f *file) checkMatrixSize(v *input.Value) error {
	if n := len(f.Network.Nodes); n > maxMatrixNodes {
		return v.Errorf("use fewer, or even traffic in erlangs on fixed channels", "this takes up to %d nodes, and there are %d", maxMatrixNodes, n)
	}
	return nil
}

func countPairs(m dimension.Matrix) (pairs int) {
	for _, row := range m {
		for _, erlangs := range row {
			if erlangs > 0 {
				pairs++
			}
		}
	}
	return pairs
}

func (f *file) writePattern(p pattern) string {
	switch {
	case p.isEven():
		return "even"
	case p.among != nil:
		return writeKeys(f.amongKeys(&p))
	case p.isRandom():
		return string(p.distribution)
	case p.inherited:
		return "demands"
	case p.populations != nil:
		return writeKeys([]key{required("population", &p.populations, f.populations(), "")})
	case p.origin != origin{}:
		return writeLine(p.origin.keys())
	}
	return f.writeMatrix(p.table)
}

var (
	placeColumn      = input.Column{Names: []string{"node", "name", "city", "site", "town", "label", "id"}}
	populationColumn = input.Column{Names: []string{"population", "pop", "inhabitants", "people", "weight"}, Measured: true}
)

// populations is the codec of a number for each node.
func (f *file) populations() codec[[]float64] {
	write := func(populations []float64) string {
		table := [][]string{{"node", "population"}}
		for node, p := range populations {
			table = append(table, []string{f.node().write(node), writeNumber(p)})
		}
		return rows.write(table)
	}
	return newCodec(f.readPopulations, write)
}

func (f *file) readPopulations(v *input.Value) ([]float64, error) {
	t, _, err := f.readTable(v)
	if err != nil {
		return nil, err
	}
	const missing = -1
	c := f.cellReader(t)
	populations := slices.Repeat([]float64{missing}, len(f.Network.Nodes))
	data, at, width := c.records(placeColumn, populationColumn)
	for _, r := range data {
		if err := c.CheckWidth(r, width); err != nil {
			return nil, err
		}
		node, err := c.node(r, at[0])
		if err != nil {
			return nil, err
		}
		if populations[node] != missing {
			return nil, c.Errorf(r, "keep one of them", "%s has a population already", input.Quote(f.Network.Label(node)))
		}
		populations[node], err = c.weight(r, at[1])
		if err != nil {
			return nil, err
		}
	}
	if node := slices.Index(populations, missing); node >= 0 {
		return nil, v.Errorf("add it, with 0 if it has no traffic", "no population is given for %s", input.Quote(f.Network.Label(node)))
	}
	if dimension.Gravity(populations).Sum() == 0 {
		return nil, v.Errorf("give one to at least two nodes", "the populations make no traffic")
	}
	return populations, nil
}
