package input

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestEveryDialectGivesTheSameTable(t *testing.T) {
	for _, text := range []string{
		"city,load\nA,1.5\nB,1250\n",
		"city;load\nA;1,5\nB;1.250\n",
		"city\tload\nA\t1,5\nB\t1 250",
		"city|load\nA|1.5\nB|1'250",
		"city  load\nA     1.5\nB     1.25e3\n",
		"sep=;\ncity;load\nA;1.5\nB;1,250\n",
		"Loads, in March;;\n;;\ncity;load;\nA;1,5;\n;;\nB;1250;\n",
		"\"city\", \"load\"\n \"A\", \"1.5\"\n# not counted, yet\nB , \"1,250.00\"\n",
		",Loads,\n,city,load\n,A,1.5\n,B,1250\n",
	} {
		table, err := ParseCSV("t.csv", []byte(text))
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		var got []string
		for _, r := range table.Rows[1:] {
			x, err := table.Number(r, 1)
			got = append(got, fmt.Sprintln(r.Text(0), x, err))
		}
		if !slices.Equal(table.Rows[0].Cells, []string{"city", "load"}) || !slices.Equal(got, []string{"A 1.5 <nil>\n", "B 1250 <nil>\n"}) {
			t.Errorf("%q: got %q under %q", text, got, table.Rows[0].Cells)
		}
	}
}

func TestANumberThatCouldBeEitherIsNotGuessed(t *testing.T) {
	for text, want := range map[string]string{
		"a,1.234":               "1.234",
		"a;0,234":               "0.234",
		"a;1.234\nb;0.5":        "1.234",
		"a;1.234\nb;1.000.000":  "1234",
		"a;1,234\nb;0,5":        "1.234",
		"a;1.234":               `t.csv:1: "1.234" could be`,
		"a;1,234":               `t.csv:1: "1,234" could be`,
		"\na,\"1,234\"":         `t.csv:2: "1,234" could be`,
		"a;1,234\nb;0,5\nc;0.5": `t.csv:1: "1,234" could be`,
		"a;1,2,3":               "t.csv:1: expected a number",
		"a,NaN":                 "t.csv:1: expected a number",
		"a,1e999":               "t.csv:1: the number",
		"a,,b":                  "t.csv:1: expected a number, found no value",
	} {
		table, err := ParseCSV("t.csv", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		x, err := table.Number(table.Rows[0], 1)
		if err == nil && fmt.Sprint(x) != want || err != nil && !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %s", text, x, err, want)
		}
	}
}

func TestHeadings(t *testing.T) {
	arrival := Column{Names: []string{"arrival", "time"}, Measured: true}
	for header, want := range map[string]Heading{
		"x,ARRIVAL":               {1, "arrival", ""},
		"time,ArrivalTime":        {1, "arrival", ""},
		"Arrival time (ms),x":     {0, "arrival", "ms"},
		"arrival_rate,arrival":    {1, "arrival", ""},
		"taken on,Friday\nx,time": {1, "time", ""},
	} {
		table, _ := ParseCSV("t.csv", []byte(header))
		if row, got, ok := table.Header(arrival); !ok || got[0] != want || row != len(table.Rows)-1 {
			t.Errorf("%q: got %v in row %d", header, got, row)
		}
	}
}

func FuzzParseCSV(f *testing.F) {
	f.Add("Title;;\na;b\n\"x\ny\";1,5\n")
	f.Add(",a,b\n,1.234,\"2\"x")
	f.Fuzz(func(t *testing.T, text string) {
		table, err := ParseCSV("t.csv", []byte(text))
		if err != nil {
			if e, ok := errors.AsType[*Error](err); !ok || e.Remedy == "" {
				t.Fatalf("an error with no remedy: %v", err)
			}
			return
		}
		for _, r := range table.Rows {
			last := len(r.Cells) - 1
			if x, err := table.Number(r, last); r.Line < 1 || r.Cells[last] == "" || err == nil && (math.IsNaN(x) || math.IsInf(x, 0)) {
				t.Fatalf("row %+v gives %v", r, x)
			}
		}
	})
}
