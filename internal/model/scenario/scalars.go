package scenario

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

var (
	text    = newCodec((*input.Value).AsString, strconv.Quote) // every escape of Go's is valid in YAML
	boolean = newCodec((*input.Value).AsBool, strconv.FormatBool).withSchema(schema{"type": "boolean"})
	seed    = newCodec(readSeed, func(n uint64) string { return strconv.FormatUint(n, 10) }).withSchema(schema{"type": "integer", "minimum": 0})
	// identifier is a name that the user makes up, and refers to elsewhere.
	identifier = convert(text, readIdentifier, identity)
)

func readSeed(v *input.Value) (uint64, error) {
	if n, err := strconv.ParseUint(v.Text, 10, 64); err == nil {
		return n, nil
	}
	if n, err := v.AsInt(); err == nil && n >= 0 {
		return uint64(n), nil
	}
	return 0, v.Expected("a seed", "write a whole number from 0 to 2^64 - 1")
}

func cleanName(name string) string { return strings.TrimSpace(norm.NFC.String(name)) }

func readIdentifier(name string, v *input.Value) (string, error) {
	const longest = 200
	name = cleanName(name)
	if name == "" || len(name) > longest || strings.ContainsFunc(name, unicode.IsControl) {
		return "", v.Expected("a name", fmt.Sprintf("write one line of 1 to %d bytes", longest))
	}
	return name, nil
}

// choice reads one of the options, in any case.
func choice[T ~string](what string, options ...T) codec[T] {
	read := func(v *input.Value) (T, error) {
		var names []string
		for _, option := range options {
			if strings.EqualFold(v.Text, string(option)) {
				return option, nil
			}
			names = append(names, string(option))
		}
		return "", v.Expected(what, "the choices are: "+strings.Join(names, ", "))
	}
	return newCodec(read, func(option T) string { return string(option) }).withSchema(schema{"enum": options})
}

// within restricts a codec to the values from low to high.
func within[T int | float64 | time.Duration](c codec[T], what string, low, high T) codec[T] {
	return c.where(func(x T, v *input.Value) error {
		if x < low || x > high {
			return v.Errorf(fmt.Sprintf("give %s from %s to %s", what, c.write(low), c.write(high)), "%s is out of range", input.Quote(v.Text))
		}
		return nil
	})
}

func integer(low, high int) codec[int] {
	return within(newCodec((*input.Value).AsInt, strconv.Itoa), "a whole number", low, high).withSchema(schema{"type": "integer", "minimum": low, "maximum": high})
}

func number(what string, low, high float64) codec[float64] {
	return within(newCodec((*input.Value).AsFloat, writeNumber), what, low, high).withSchema(schema{"type": "number", "minimum": low, "maximum": high})
}

func writeNumber(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func duration(low, high time.Duration) codec[time.Duration] {
	return within(newCodec(readTime, writeTime), "a time", low, high).withSchema(schema{"type": []string{"string", "number"}, "maximum": 0, "pattern": `^(0|[0-9.]+ *[^0-9. ].*)$`})
}

// seconds is the codec of a time that a protocol carries in whole seconds.
func seconds(high time.Duration) codec[time.Duration] {
	return duration(time.Second, high).where(func(d time.Duration, v *input.Value) error {
		if d%time.Second != 0 {
			return v.Expected("whole seconds", "round it, as the packet that carries it has no room for fractions")
		}
		return nil
	})
}

var spaceBeforeUnit = regexp.MustCompile(`(\d)\pZ+(\pL)`)

func readTime(v *input.Value) (time.Duration, error) {
	if x, err := v.AsFloat(); err == nil {
		if x == 0 {
			return 0, nil
		}
		return 0, v.Errorf(fmt.Sprintf("write %[1]ss for seconds or %[1]sms for milliseconds", v.Text), "the time %s has no unit", v.Text)
	}
	d, err := time.ParseDuration(spaceBeforeUnit.ReplaceAllString(v.Text, "$1$2"))
	if err != nil {
		return 0, v.Expected("a time of up to a year", "write it like 5us, 10ms, 1.5s, 2m or 1h30m")
	}
	return d, nil
}

// writeTime keeps to ASCII, and writes 2h for 2h0m0s.
func writeTime(d time.Duration) string {
	return strings.NewReplacer("µ", "u", "h0m0s", "h", "m0s", "m").Replace(d.String())
}
