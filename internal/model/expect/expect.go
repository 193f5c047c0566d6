// Package expect checks a result against lines such as "restoration.lost == 0".
package expect

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// operators maps each operator to the results of cmp.Compare that satisfy it.
var operators = map[string][]int{"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}

var comparison = regexp.MustCompile(`^\s*([^=!<>]+?)\s*([=!<>]+)\s*(\S.*?)\s*$`)

// Validate reports what is wrong with a line before there is a result to check. It tries the line on a blank result
// with the given connections, domains and classes.
func Validate(line string, connections, domains []string, classes ...string) error {
	_, err := evaluate(line, Blank(connections, domains, classes...))
	return err
}

// Blank returns a result with nothing counted, but with every path that a run with these connections, domains and classes is sure to have.
func Blank(connections, domains []string, classes ...string) *result.Result {
	var blank result.Result
	for _, name := range classes {
		blank.Classes = append(blank.Classes, result.Group{Name: name})
	}
	for _, id := range connections {
		blank.Connections = append(blank.Connections, result.Connection{ID: id})
	}
	for _, name := range domains {
		blank.Domains = append(blank.Domains, result.Domain{Name: name})
	}
	return &blank
}

// Number returns the number at a path into a result, or into any other struct that is tagged for JSON.
func Number(doc any, path string) (float64, error) {
	t, err := lookUp(doc, path)
	switch {
	case err != nil:
		return 0, err
	case t.kind() != number:
		return 0, mistake("choose a number", "%s is %s", t.path, t.kind())
	case t.missing:
		return 0, mistake("choose a value that every run has", "%s is past the end of a list", t.path)
	}
	return t.float(), nil
}

// Check gives the verdict on each line. A line that names something missing from the result is not met, whatever its
// operator, and has no actual value.
func Check(lines []string, r *result.Result) []result.Expectation {
	verdicts := make([]result.Expectation, len(lines))
	for i, line := range lines {
		verdicts[i], _ = evaluate(line, r)
	}
	return verdicts
}

func evaluate(line string, r *result.Result) (result.Expectation, error) {
	verdict := result.Expectation{Expect: line}
	parts := comparison.FindStringSubmatch(line)
	if parts == nil {
		return verdict, mistake("write a key, an operator and a value, as in restoration.lost == 0", "%s is not a comparison", input.Quote(line))
	}
	operator := parts[2]
	if operators[operator] == nil {
		return verdict, mistake("use one of == != < <= > >=", "%s is not an operator", operator)
	}
	left, err := lookUp(r, parts[1])
	if err != nil {
		return verdict, err
	}
	right, err := operand(r, parts[3], left)
	if err != nil {
		return verdict, err
	}
	order, err := compare(left, right, operator)
	if err != nil || left.missing {
		return verdict, err
	}
	verdict.Actual = left.value.Interface()
	verdict.Met = !right.missing && slices.Contains(operators[operator], order)
	return verdict, nil
}

// operand reads the right-hand side: another key, or a value of the kind on the left.
func operand(r *result.Result, text string, left term) (term, error) {
	literal := func(v any) (term, error) { return term{path: text, value: reflect.ValueOf(v)}, nil }
	if isKey(text) {
		return lookUp(r, text)
	}
	switch left.kind() {
	case word:
		if n := len(text); n >= 2 && text[0] == text[n-1] && strings.ContainsRune(`"'`, rune(text[0])) {
			text = text[1 : n-1]
		}
		if known := vocabulary[left.field]; known != nil && !slices.Contains(known, text) {
			return term{}, unknown(left.field, text, known)
		}
		return literal(text)
	case truth:
		if text != "true" && text != "false" {
			return term{}, mistake("write true or false", "%s cannot be %s", left.path, input.Quote(text))
		}
		return literal(text == "true")
	}
	digits := text
	if percent, ok := strings.CutSuffix(text, "%"); ok {
		// Dividing by 100 would round twice, and 7% would not equal 0.07.
		digits = strings.TrimSpace(percent) + "e-2"
	}
	if x, err := strconv.ParseFloat(digits, 64); err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) {
		return literal(x)
	}
	if text[0] >= 'a' && text[0] <= 'z' {
		return lookUp(r, text) // The look-up fails, but its error suggests a key.
	}
	return term{}, mistake("write one with no unit, such as 50, 0.05 or 5%", "%s is not a number", text)
}

func compare(left, right term, operator string) (int, error) {
	switch kind := left.kind(); {
	case kind != right.kind():
		return 0, mistake("compare two values of one kind", "%s is %s but %s is %s", left.path, kind, right.path, right.kind())
	case kind == number:
		return cmp.Compare(left.float(), right.float()), nil
	case operator != "==" && operator != "!=":
		return 0, mistake("use == or !=", "%s is %s, which has no order", left.path, kind)
	}
	return cmp.Compare(fmt.Sprint(left.value), fmt.Sprint(right.value)), nil
}
