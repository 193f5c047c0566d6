package input

import "testing"

func TestErrorLeavesOutWhatIsUnknown(t *testing.T) {
	for want, err := range map[string]Error{
		"f:3:7: bad; mend it": {File: "f", Line: 3, Column: 7, Problem: "bad", Remedy: "mend it"},
		"f:3: bad":            {File: "f", Line: 3, Problem: "bad"},
		"f: bad":              {File: "f", Problem: "bad"},
		"bad; mend it":        {Problem: "bad", Remedy: "mend it"},
	} {
		if got := err.Error(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"nodes", "links", "lines", "km", "a", "Zürich"}
	for word, want := range map[string]string{
		"node": "nodes", "ndoes": "nodes", "LINKS": "links", "KM": "km", "zurich": "Zürich",
		"linez": "lines", // the nearest, not the first that is near
		"lins":  "links", // the first of equals
		"b":     "", "": "", "traffic": "",
	} {
		if got := Suggest(word, known); got != want {
			t.Errorf("Suggest(%q) = %q, want %q", word, got, want)
		}
	}
}
