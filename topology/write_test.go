package topology

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"
)

func roundTrip(n *Network) error {
	text := n.YAML()
	got, err := Parse("f", text)
	if err != nil {
		return fmt.Errorf("%w in\n%s", err, text)
	}
	got.Warnings = n.Warnings
	if !reflect.DeepEqual(got, n) {
		return fmt.Errorf("wrote\n%sbut read\n%s", text, got.YAML())
	}
	return nil
}

func TestYAMLIsTidy(t *testing.T) {
	const text = `version: 1
name: alps
nodes:
  - {name: Zürich, lat: 47.37, lon: 8.54}
  - San Marino
  - "NO"
  - "007"
links:
  - {between: [Zürich, San Marino], km: 490.5, channels: 80}
  - {between: ["NO", "007"], km: 100}
`
	if got := string(mustParse(t, text).YAML()); got != text {
		t.Errorf("got\n%s", got)
	}
}

func TestAwkwardNetworksRoundTrip(t *testing.T) {
	pieces := []string{
		"a", "null", "No", "0", "1e3", "é", "東", "👩‍🔬", "\U000E0001", "\uFFFD", " ", "/", ": ", " #", ",", "- ", "? ", "'", `"`, `\`,
		"[", "]", "{", "}", "&", "*", "!", "|", ">", "%", "@", "`", "~", "<<", "---", "...",
	}
	random := rand.New(rand.NewPCG(1, 2))
	text := func() (s string) {
		for range 1 + random.IntN(4) {
			s += pieces[random.IntN(len(pieces))]
		}
		return cleanName(s)
	}
	for range 500 {
		n := &Network{Name: "n" + text(), Source: text(), Licence: text(), Domains: []string{""}}
		n.Nodes = []Node{
			{Name: text()},
			{Name: text(), Position: &Position{Lat: random.Float64()*180 - 90, Lon: random.Float64() * 1e-9}},
			{Name: text()},
		}
		renameClashes(n.Nodes)
		n.AddLink(0, 1).Km = random.Float64() * maxKm
		n.AddLink(2, 1).Channels = random.IntN(3)
		if err := roundTrip(n); err != nil {
			t.Fatal(err)
		}
	}
}
