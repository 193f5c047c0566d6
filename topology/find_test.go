package topology

import "testing"

func TestFind(t *testing.T) {
	n := Join([]Domain{
		{"nsf", mustParse(t, v1+"nodes: [Houston, Seattle, Dallas/Fort Worth]")},
		{"arpa", mustParse(t, v1+"nodes: [Houston, nsf/Seattle, Zürich]")},
	})
	for name, want := range map[string]int{
		"nsf/Houston": 0, "arpa/Houston": 3, "Seattle": 1, "Zu\u0308rich": 5,
		"Dallas/Fort Worth": 2, "nsf/Dallas/Fort Worth": 2,
		"nsf/Seattle": 1, "arpa/nsf/Seattle": 4,
	} {
		if got, err := n.Find(name); err != nil || got != want {
			t.Errorf("%s: got %d, %v, want %d", name, got, err, want)
		}
	}
	for name, want := range map[string]string{
		"Houston":      `2 nodes are called "Houston"; write one of "nsf/Houston", "arpa/Houston"`,
		"seatle":       `no node is called "seatle"; did you mean "nsf/Seattle"?`,
		"arpa/Huston":  `no node is called "arpa/Huston"; did you mean "arpa/Houston"?`,
		"arpa/Seattle": `no node is called "arpa/Seattle"; did you mean "nsf/Seattle"?`,
		"Oslo":         `no node is called "Oslo"; the nodes are "nsf/Houston", "nsf/Seattle", "nsf/Dallas/Fort Worth", "arpa/Houston", "arpa/nsf/Seattle" and 1 more`,
	} {
		if _, err := n.Find(name); err == nil || err.Error() != want {
			t.Errorf("got  %v\nwant %s", err, want)
		}
	}
}
