package input

import "testing"

func TestNumbers(t *testing.T) {
	for text, want := range map[string]int{"007": 7, "010": 10, "-3": -3, "+3": 3, "1e6": 1e6, "1_000": 1000, "40.0": 40, `"12"`: 12} {
		if got, err := mustParse(t, text).AsInt(); err != nil || got != want {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
	}
	for text, want := range map[string]float64{"12.5": 12.5, ".5": 0.5, "-1.5E-3": -0.0015, "3": 3} {
		if got, err := mustParse(t, text).AsFloat(); err != nil || got != want {
			t.Errorf("%s: got %g, %v", text, got, err)
		}
	}
	for _, text := range []string{"NaN", ".nan", "Infinity", "0x10", "1,5", "1 000", "12km", "1e999", "true", "~", "[1]", "{a: 1}"} {
		_, err := mustParse(t, text).AsFloat()
		wantError(t, err, "f:1:1: ")
	}
	for _, text := range []string{"1.5", "1e30", "99999999999999999999", "many"} {
		_, err := mustParse(t, text).AsInt()
		wantError(t, err, "f:1:1: ")
	}
}

func TestOtherAccessors(t *testing.T) {
	for text, want := range map[string]bool{"true": true, "Yes": true, "on": true, "FALSE": false, "no": false, "off": false} {
		if got, err := mustParse(t, text).AsBool(); err != nil || got != want {
			t.Errorf("%s: got %t, %v", text, got, err)
		}
	}
	doc := mustParse(t, "a: maybe\nb: [1]\nc:")
	_, err := doc.Get("a").AsBool()
	wantError(t, err, `f:1:4: expected true or false, found "maybe"`)
	_, err = doc.Get("a").AsList()
	wantError(t, err, `f:1:4: expected a list, found "maybe"`)
	_, err = doc.Get("b").AsString()
	wantError(t, err, "f:2:4: expected text, found a list")
	if !doc.Get("c").IsNull() || !doc.Get("absent").Get("deeper").IsNull() || doc.Get("a").IsNull() {
		t.Error("only an empty or absent value is null")
	}
}

func TestCheckKeys(t *testing.T) {
	if err := mustParse(t, "km: 1").CheckKeys("km", "channels"); err != nil {
		t.Error(err)
	}
	for text, want := range map[string]string{
		"km: 1\nchanels: 2": `f:2:1: unknown key "chanels"; did you mean "channels"?`,
		"colour: red":       `f:1:1: unknown key "colour"; the keys here are km, channels`,
		"{km: 1,5}":         `f:1:8: unknown key "5"; write numbers like 1250 or 12.5`,
		"[km]":              "f:1:1: expected a mapping, found a list",
	} {
		wantError(t, mustParse(t, text).CheckKeys("km", "channels"), want)
	}
}
