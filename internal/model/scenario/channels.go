package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// resolveChannelsAndLoad gives every link its channels and every pair its load. Each may depend on the other.
func (f *file) resolveChannelsAndLoad(doc *input.Value) error {
	capacity, traffic := sectionOf(doc, "capacity"), sectionOf(doc, "traffic")
	if err := checkExclusiveKeys(doc); err != nil {
		return err
	}
	own, erlangs := f.readOwnLoad(traffic)
	if erlangs.all > maxErlangs {
		return amountKey(traffic).Errorf("scale it down, or give the total as erlangs", "the traffic adds up to %.3g Erlangs", erlangs.all)
	}
	c := &f.stated.capacity
	if capacity.Get("seed").IsNull() {
		c.seed = f.Traffic.stated.matrixSeed
	}
	var nominal float64
	if slices.ContainsFunc(dimensioningKeys, func(name string) bool { return !capacity.Get(name).IsNull() }) {
		c.planFor(own, erlangs)
		if err := f.dimension(capacity); err != nil {
			return err
		}
		nominal = f.stated.sized.Nominal
	} else {
		if d := slices.IndexFunc(f.stated.entries, func(e entry) bool { return e.mean > 0 }); d >= 0 {
			return doc.Get("domains").Items[d].Get("mean_channels").Errorf("add capacity: {dimension: sd}, or use channels", "mean_channels needs dimensioning")
		}
		nominal = f.fixChannels()
	}
	if err := f.alterChannels(capacity); err != nil {
		return err
	}
	if !c.isRandom() {
		c.seed = 0
	}
	if err := f.offer(traffic, own, erlangs, nominal); err != nil {
		return err
	}
	return f.countRequests(traffic)
}

func (f *file) graph() *dimension.Graph {
	if f.paths == nil {
		f.paths = dimension.NewGraph(f.Network)
	}
	return f.paths
}

// fixChannels gives each link the most specific number stated, and returns the total inside the domains.
func (f *file) fixChannels() (total float64) {
	c, n := &f.stated.capacity, f.Network
	c.channels = cmp.Or(c.channels, defaultChannels)
	c.borderChannels = cmp.Or(c.borderChannels, c.channels)
	for i, l := range n.Links {
		if n.IsBorder(l) {
			n.Links[i].Channels = cmp.Or(l.Channels, c.borderChannels)
		} else {
			n.Links[i].Channels = cmp.Or(l.Channels, f.stated.domains[n.Nodes[l.A].Domain].channels, c.channels)
			total += float64(n.Links[i].Channels)
		}
	}
	return total
}

// dimension gives each link the channels that dimensioning computes, unless the scenario states a number for it.
func (f *file) dimension(v *input.Value) error {
	spec, err := f.spec(v)
	if err != nil {
		return err
	}
	c, n := &f.stated.capacity, f.Network
	f.stated.sized, err = f.graph().Size(spec)
	if err != nil {
		return v.Errorf("give fixed channels, or check the matrix", "there is nothing to dimension for: %v", err)
	}
	for i, l := range n.Links {
		stated := f.stated.domains[n.Nodes[l.A].Domain].channels
		if n.IsBorder(l) {
			stated = cmp.Or(l.Channels, c.borderChannels)
		}
		n.Links[i].Channels = cmp.Or(stated, f.stated.sized.Channels[i])
	}
	return nil
}

func (f *file) spec(v *input.Value) (spec dimension.Spec, err error) {
	c := &f.stated.capacity
	switch {
	case c.requests > 0 && c.basic != "simulation":
		return spec, v.Get("requests").Errorf("add basic: simulation, or remove it", "a formula needs no requests")
	case c.samples > 0 && !slices.ContainsFunc(c.matrices, pattern.isRandom):
		return spec, v.Get("samples").Errorf("add matrices: uniform, or remove it", "there is no random matrix to sample")
	}
	spec = dimension.Spec{
		Method: c.method, External: c.external, MeanChannels: c.mean, Requests: c.requests, Seed: c.seed,
		Unidirectional: f.Traffic.Direction == Unidirectional,
	}
	spec.Matrices, err = f.expected(v)
	if err != nil {
		return spec, err
	}
	for _, d := range f.stated.domains {
		spec.DomainMeans = append(spec.DomainMeans, d.mean)
	}
	if c.load == 0 {
		c.load = min(max(f.projectedLoad(&spec), leastLoad), 1)
	}
	spec.Load = c.load
	return spec, nil
}

// expected returns the matrices to dimension for.
func (f *file) expected(v *input.Value) (matrices []dimension.Matrix, err error) {
	const mostPairs = 20_000_000
	c, nodes := &f.stated.capacity, len(f.Network.Nodes)
	if err := f.checkMatrixSize(v); err != nil {
		return nil, err
	}
	if count := len(c.matrices) * max(c.samples, 1); count > mostPairs/(nodes*nodes) {
		return nil, v.Errorf("take fewer samples", "%d matrices are too many for %d nodes", count, nodes)
	}
	for _, p := range c.matrices {
		for draw := 0; draw == 0 || p.isRandom() && draw < c.samples; draw++ {
			m := p.matrix(nodes, c.seed, draw)
			if c.erlangs.given() && nodes > 1 {
				m, err = (scaler{f: f, erlangs: c.erlangs, at: v}).scale(m, m)
				if err != nil {
					return nil, err
				}
			}
			matrices = append(matrices, m)
		}
	}
	return matrices, nil
}

// projectedLoad returns the default load ratio to dimension for: the traffic's own, if it has one.
func (f *file) projectedLoad(spec *dimension.Spec) float64 {
	if offered := f.Traffic.stated.load; offered.given() {
		return max(offered.of(false), offered.of(true))
	}
	if c := &f.stated.capacity; c.mean > 0 && c.erlangs.given() {
		return f.graph().Volume(spec.Matrices[0], spec.Unidirectional) / (c.mean * float64(max(f.innerLinks(), 1)))
	}
	return 0.9
}

// alterChannels scales and misdimensions the links. It does not change the traffic.
func (f *file) alterChannels(v *input.Value) error {
	c, n := &f.stated.capacity, f.Network
	first := 0
	for i, d := range f.stated.domains {
		links := n.Links[first:][:len(d.network.Links)]
		first += len(links)
		exact := make([]float64, len(links))
		for j, l := range links {
			exact[j] = float64(l.Channels) * cmp.Or(d.scale, 1)
		}
		whole := dimension.Round(exact, 1)
		if c.misdimension > 0 {
			whole = dimension.Misdimension(whole, c.misdimension, c.seed, i)
		}
		for j := range links {
			links[j].Channels = whole[j]
		}
	}
	for _, s := range c.links {
		for _, i := range n.LinksBetween(s.ends[0], s.ends[1]) {
			n.Links[i].Channels = int(min(max(math.Round(float64(n.Links[i].Channels)*s.scale), 1), math.MaxInt32))
		}
	}
	for i := range n.Links {
		l, each := &n.Links[i], max(c.perFibre, 1)
		l.Channels = (l.Channels + each - 1) / each * each
		if l.Channels > spectrum.MaxChannels {
			return v.Errorf("plan for less traffic or fewer channels, or add a parallel link", "the link from %s to %s would have %d channels, and the most is %d",
				input.Quote(n.Label(l.A)), input.Quote(n.Label(l.B)), l.Channels, spectrum.MaxChannels)
		}
	}
	return nil
}
