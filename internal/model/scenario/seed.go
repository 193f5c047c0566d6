package scenario

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// Digest stands for a resolved scenario and all that it took from other files.
type Digest [sha256.Size]byte

// Digest returns the scenario's digest.
func (s *Scenario) Digest() Digest {
	hash := sha256.New()
	hash.Write(s.YAML())
	_ = json.NewEncoder(hash).Encode(s.Traffic) // the YAML only names a long trace
	return Digest(hash.Sum(nil))
}

// DrawsWhenRead reports whether reading the scenario drew anything at random: a matrix, channels, or a customer's demands.
func (s *Scenario) DrawsWhenRead() bool {
	return s.Traffic.stated.isRandom() || s.stated.capacity.isRandom() || s.Customer.Plan != nil
}

// WithSeed returns the scenario that the same text gives with another seed. If it DrawsWhenRead, it is read again, and
// so has none of the changes that a program has made to it since.
func (s *Scenario) WithSeed(seed uint64) (*Scenario, error) {
	if s.reread != nil && seed != s.Seed {
		return s.reread(seed)
	}
	same := *s
	same.Seed = seed
	return &same, nil
}

// rereader returns a function that reads a scenario again with another seed, unless the files that it names have changed.
func rereader(first Scenario, path string, data []byte, opt Options) func(seed uint64) (*Scenario, error) {
	digest := sync.OnceValue(first.Digest)
	data = slices.Clone(data)
	return func(seed uint64) (*Scenario, error) {
		seeded := opt
		seeded.Set = slices.Concat(opt.Set, []string{fmt.Sprint("seed=", seed)})
		s, err := Parse(path, data, seeded)
		if err != nil {
			return nil, err
		}
		again, err := Parse(path, data, opt)
		if err != nil {
			return nil, err
		}
		if again.Digest() != digest() {
			return nil, &input.Error{File: path, Problem: "a file that the scenario names has changed since it was read", Remedy: "put it back to resume, or start afresh"}
		}
		return s, nil
	}
}
