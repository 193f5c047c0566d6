package scenario

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

const (
	defaultChannels = 40
	leastLoad       = 0.001
)

var (
	meanChannels = number("a number of channels", 1, spectrum.MaxChannels)
	factor       = number("a factor", 0.001, 1000)
)

// capacity is the section "capacity" as the file states it. A field is zero if its key was not given, or does not
// apply.
type capacity struct {
	channels, borderChannels int

	method   dimension.Method
	external dimension.Scheme
	load     float64
	mean     float64
	erlangs  amount
	matrices []pattern
	samples  int // how many draws to take of each random matrix
	basic    string
	requests int

	misdimension float64
	links        []scaledLinks
	perFibre     int
	seed         uint64
}

type scaledLinks struct {
	ends  [2]int
	scale float64
}

// dimensioningKeys are the keys that ask for dimensioning.
var dimensioningKeys = []string{"dimension", "external", "load", "mean_channels", "erlangs", "matrices", "samples", "basic", "requests"}

func (c *capacity) isRandom() bool {
	return c.misdimension > 0 || c.requests > 0 || slices.ContainsFunc(c.matrices, pattern.isRandom)
}

func (f *file) capacityKeys() []key {
	c := &f.stated.capacity
	return []key{
		sparse("channels", &c.channels, channels).where(f.warnOfOwnChannels),
		sparse("border_channels", &c.borderChannels, channels),
		sparse("dimension", &c.method, choice("a way to dimension", dimension.SD, dimension.Mean, dimension.Uniform)),
		sparse("external", &c.external, choice("a way to dimension for external traffic", dimension.IS, dimension.GS, dimension.NS)),
		sparse("load", &c.load, number("a load ratio", leastLoad, 1)),
		sparse("mean_channels", &c.mean, meanChannels),
		sparse("erlangs", &c.erlangs, f.amount("a load", maxErlangs)),
		optional("matrices", &c.matrices, f.patterns(), nil).writtenIf(c.matrices != nil && !f.plansForOwnMatrix()),
		sparse("samples", &c.samples, integer(1, 10_000)),
		sparse("basic", &c.basic, choice("a way to find the basic capacity", "formula", "simulation")),
		sparse("requests", &c.requests, integer(1, 100_000_000)),
		sparse("misdimension", &c.misdimension, share),
		optional("links", &c.links, listOf(f.scaledLinks()), nil).writtenIf(c.links != nil),
		sparse("per_fibre", &c.perFibre, channels),
		optional("seed", &c.seed, seed, 0).writtenIf(c.isRandom()),
	}
}

// plansForOwnMatrix reports whether the key "matrices" has its default, the traffic's own matrix. The resolved file
// then need not repeat a long table.
func (f *file) plansForOwnMatrix() bool {
	c, own := &f.stated.capacity, f.Traffic.stated.matrix
	if f.Traffic.Trace != nil {
		_, own.table = measureTrace(f.Traffic.Trace, len(f.Network.Nodes))
	}
	inErlangs := own.table != nil && !c.erlangs.given() && c.mean == 0
	return !inErlangs && reflect.DeepEqual(c.matrices, []pattern{own})
}

// patterns is the codec of a list of matrices. A lone matrix needs no brackets, unless it is itself a list.
func (f *file) patterns() codec[[]pattern] {
	list := listOf(f.pattern())
	write := func(patterns []pattern) string {
		if text := f.writePattern(patterns[0]); len(patterns) == 1 && !isBlock(text) {
			return text
		}
		return list.write(patterns)
	}
	return newCodec(oneOrMore(f.pattern()).read, write)
}

func (f *file) scaledLinks() codec[scaledLinks] {
	neighbours := f.ends().where(func(ends [2]int, v *input.Value) error {
		if len(f.Network.LinksBetween(ends[0], ends[1])) == 0 {
			return v.Errorf(`"orchestrator inspect" lists the links`, "no link joins %s and %s",
				input.Quote(f.Network.Label(ends[0])), input.Quote(f.Network.Label(ends[1])))
		}
		return nil
	})
	return record(func(l *scaledLinks) []key {
		return []key{required("between", &l.ends, neighbours, "[A, B]"), required("scale", &l.scale, factor, "2")}
	})
}

// planFor fills in the defaults of dimensioning from the traffic's pattern and Erlangs.
// They are written out, so that the channels stay as they are if the traffic is taken away.
func (c *capacity) planFor(own pattern, erlangs amount) {
	c.method = cmp.Or(c.method, dimension.SD)
	c.external = cmp.Or(c.external, dimension.NS)
	c.basic = cmp.Or(c.basic, "formula")
	if c.basic == "simulation" {
		c.requests = cmp.Or(c.requests, 100_000)
	}
	inErlangs := c.matrices != nil && !slices.ContainsFunc(c.matrices, func(p pattern) bool { return p.table == nil })
	if c.matrices == nil {
		c.matrices = []pattern{own}
	}
	if slices.ContainsFunc(c.matrices, pattern.isRandom) {
		c.samples = cmp.Or(c.samples, 1)
	}
	if !inErlangs {
		c.erlangs = cmp.Or(c.erlangs, erlangs)
		if !c.erlangs.given() {
			c.mean = cmp.Or(c.mean, defaultChannels)
		}
	}
}
