package topology

import (
	"fmt"
	"strings"
)

// gnpy writes a topology with its elements on line 2, and on line 3 the connections of some ways, each given as "a b c".
func gnpy(elements []string, ways ...string) string {
	var connections []string
	for _, way := range ways {
		for uids := strings.Fields(way); len(uids) > 1; uids = uids[1:] {
			connections = append(connections, fmt.Sprintf(`{"from_node": %q, "to_node": %q}`, uids[0], uids[1]))
		}
	}
	return "{\n\"elements\": [" + strings.Join(elements, ", ") + "],\n\"connections\": [" + strings.Join(connections, ", ") + "]}"
}

func device(uid, kind string) string { return fmt.Sprintf(`{"uid": %q, "type": %q}`, uid, kind) }

func fibre(uid, length, unit string) string {
	return fmt.Sprintf(`{"uid": %q, "type": "Fiber", "params": {"length": %s, "length_units": %q}}`, uid, length, unit)
}

func roadmIn(uid, city string) string {
	return fmt.Sprintf(`{"uid": %q, "type": "Roadm", "metadata": {"location": {"city": %q, "region": [null], "latitude": "0", "longitude": 0}}}`, uid, city)
}

var (
	roadmA = device("A", "Roadm")
	roadmB = device("B", "Roadm")
)

var gnpyReadings = []reading{
	{
		"chains collapse", gnpy([]string{
			roadmA, roadmB, device("t", "Transceiver"), device("spare", "Transceiver"), device("amp", "Edfa"), device("splice", "Fused"),
			fibre("f1", "0.1", "km"), fibre("f2", "200", "m"), fibre("back", `"0.3"`, "km"),
		}, "t A t", "A f1 amp splice f2 B back A", "A f1"),
		"A B | A~B 0.3", nil,
	},
	{
		"cities are names, in the YANG form too", `{"gnpy-network-topology:topology": ` + gnpy([]string{roadmIn("A", "Umeå"), roadmIn("B", "Luleå")}, "A B A") + "}",
		"Umeå{city:Umeå} Luleå{city:Luleå} | Umeå~Luleå 0", []string{"0 km"},
	},
	{
		"unless two share one", gnpy([]string{roadmIn("A", "x"), roadmIn("B", "x")}),
		"A{city:x} B{city:x} | ", nil,
	},
	{
		"a line between transceivers", gnpy([]string{device("s", "Transceiver"), device("t", "Transceiver"), fibre("f", "80", "")}, "s f t"),
		"s t | s~t 80", []string{"assumed km", "added the way back"},
	},
	{
		"loose ends", gnpy([]string{roadmA, device("amp", "Edfa"), device("x", "Fused"), device("y", "Fused")}, "A amp", "x y x"),
		"A | ", []string{"dropped 3 elements"},
	},
}

var gnpyRefusals = []refusal{
	{gnpy([]string{roadmA, roadmA}), `f:2:45: a second element has the uid "A"`},
	{gnpy([]string{device("A", "Laser")}), "f:2:35: expected a type of element"},
	{gnpy([]string{"{}"}), `f:2:14: the element needs a "uid"`},
	{gnpy([]string{roadmA}, "A B"), `f:3:47: no element has the uid "B"`},
	{gnpy([]string{device("f", "Fiber"), roadmA, roadmB}, "A f B"), `f:2:14: the fibre "f" has no length`},
	{gnpy([]string{fibre("f", "1", "ft"), roadmA, roadmB}, "A f B"), `f:2:65: "ft" is no unit of length`},
	{gnpy([]string{device("x", "Edfa"), roadmA, roadmB}, "A x B", "x A"), `f:2:14: the element "x" has more than one way`},
	{gnpy([]string{device("x", "Edfa"), roadmA}, "A x x"), `f:2:14: the element "x" has more than one way`},
	{`{"elements": {"nodes": []}}`, `f:1:1: the file has "elements", but no "connections"`},
}
