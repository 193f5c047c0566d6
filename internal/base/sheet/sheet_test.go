package sheet

import (
	"bytes"
	"encoding/csv"
	"testing"
)

func TestNoFieldBecomesAFormula(t *testing.T) {
	for field, want := range map[string]string{
		"=1+1": "'=1+1", "+1+1": "'+1+1", "-A1": "'-A1", "@SUM(A1)": "'@SUM(A1)", "\u00a0=1": "'\u00a0=1", "-inf": "'-inf",
		"\t=1": `\t=1`, "a\r=1": `a\r=1`, "-0.5": "-0.5", "-1e-05": "-1e-05", `a=1,"b"`: `a=1,"b"`,
	} {
		rows, err := csv.NewReader(bytes.NewReader(CSV([][]string{{field}}))).ReadAll()
		if err != nil || len(rows) != 1 || len(rows[0]) != 1 || rows[0][0] != want {
			t.Errorf("%q became %q (%v), want %q", field, rows, err, want)
		}
	}
}

func TestColumnsLineUpWhateverIsInThem(t *testing.T) {
	got := Table("> ", [][]string{{"東京", "a"}, {"\x1b", "b", ""}, {"x", "c"}})
	if want := "> 東京  a\n> \\x1b  b\n> x     c\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
