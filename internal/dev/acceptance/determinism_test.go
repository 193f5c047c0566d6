package acceptance

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

func (r recording) jsonWithoutWall(t *testing.T) []byte {
	t.Helper()
	result := *r.Result
	result.Wall = roadmlab.Result{}.Wall
	text, err := json.Marshal(result)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func checkDeterministic(t *testing.T, run func(seed string) recording) {
	t.Helper()
	first, again, other := run("seed=1"), run("seed=1"), run("seed=2")
	if a, b := first.jsonWithoutWall(t), again.jsonWithoutWall(t); !bytes.Equal(a, b) {
		t.Errorf("one seed gives two results:\n%s\n%s", a, b)
	}
	if !bytes.Equal(first.pcap, again.pcap) {
		t.Error("one seed gives two captures")
	}
	if first.Digest == other.Digest || bytes.Equal(first.pcap, other.pcap) {
		t.Error("another seed gives the same digest or capture")
	}
}

func TestASeedFixesEveryByte(t *testing.T) {
	t.Parallel()
	t.Run("two-domain", func(t *testing.T) {
		testenv.Long(t)
		checkDeterministic(t, func(seed string) recording {
			return record(t, roadmlab.Options{Engine: "virtual"}, "two-domain", append(shorten("two-domain", "nE2E"), seed)...)
		})
	})
	for _, scheme := range schemes {
		for _, layer := range layers {
			t.Run(scheme+"/"+layer, func(t *testing.T) {
				testenv.LongUnless(t, scheme == "E2E" && layer == "transparent")
				checkDeterministic(t, func(seed string) recording {
					return busy(t, "virtual", "routing.interdomain="+scheme, "layer="+layer, seed)
				})
			})
		}
	}
}
