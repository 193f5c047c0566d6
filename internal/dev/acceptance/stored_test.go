package acceptance

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/experiment/study"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// The files in testdata/v1 are as users stored them with the first release. Never change them.

func document(t *testing.T, text []byte) (doc any) {
	t.Helper()
	text, err := yaml.YAMLToJSON(text)
	if err == nil {
		err = json.Unmarshal(text, &doc)
	}
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func stored(t *testing.T, file string) []byte {
	t.Helper()
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// holds reports whether the document now has every key and value that it had then. It may have more keys.
func holds(now, then any) bool {
	switch then := then.(type) {
	case map[string]any:
		mapping, _ := now.(map[string]any)
		for key, value := range then {
			if !holds(mapping[key], value) {
				return false
			}
		}
		return true
	case []any:
		list, _ := now.([]any)
		for i := 0; i < len(then) && len(list) == len(then); i++ {
			if !holds(list[i], then[i]) {
				return false
			}
		}
		return len(list) == len(then)
	}
	return reflect.DeepEqual(now, then)
}

func TestFilesOfVersion1OpenWhole(t *testing.T) {
	t.Parallel()
	for file, open := range map[string]func(string) ([]byte, error){
		"scenario.yaml": rewriteScenario, "service.yaml": rewriteScenario,
		"network.yaml": func(file string) ([]byte, error) {
			n, err := catalog.Network(file)
			if err != nil {
				return nil, err
			}
			return n.YAML(), nil
		},
		"result.json": func(file string) ([]byte, error) {
			var r roadmlab.Result
			if err := json.Unmarshal(stored(t, file), &r); err != nil {
				return nil, err
			}
			return json.Marshal(r)
		},
	} {
		file = filepath.Join("testdata", "v1", file)
		now, err := open(file)
		then := document(t, stored(t, file)).(map[string]any)
		delete(then, "version")
		if err != nil || !holds(document(t, now), then) {
			t.Errorf("%s: %v, and it opens as:\n%.3000s", file, err, now)
		}
	}
	virtual(t, "testdata/v1/scenario.yaml")
	virtual(t, "testdata/v1/service.yaml", "service.plan=plan.yaml")
	if _, err := study.Load("testdata/v1/study.yaml"); err != nil {
		t.Error(err)
	}
}

func rewriteScenario(file string) ([]byte, error) {
	s, err := roadmlab.Load(file)
	if err != nil {
		return nil, err
	}
	return s.YAML(), nil
}

func TestTheSchemaAgreesWithTheReader(t *testing.T) {
	t.Parallel()
	compiler := jsonschema.NewCompiler()
	doc, err := jsonschema.UnmarshalJSON(bytes.NewReader(scenario.Schema()))
	if err != nil || compiler.AddResource("schema.json", doc) != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("schema.json")
	for _, pattern := range []string{"testbeds/scenarios/*", "faults/testdata/regressions/*", "internal/cli/starter.yaml", "internal/dev/acceptance/testdata/v1/s[ce]*"} {
		files, _ := filepath.Glob(filepath.Join(testenv.Root(), pattern))
		if len(files) == 0 {
			t.Errorf("there is no %s", pattern)
		}
		for _, file := range files {
			resolved, err := rewriteScenario(file)
			for _, text := range [][]byte{stored(t, file), resolved} {
				if err == nil {
					err = schema.Validate(document(t, text))
				}
			}
			if err != nil {
				t.Errorf("%s: %v", file, err)
			}
		}
	}
	for _, mistake := range strings.Split("sed: 1|layer: opake|duration: 5|traffic: {requests: many}|control: {lsa: {threshold: 2}}|faults: [{at: 1s, cutt: [A, B]}]", "|") {
		text := "domains: [{network: nsfnet}]\n" + mistake
		if _, err := roadmlab.Parse(text); err == nil || schema.Validate(document(t, []byte(text))) == nil {
			t.Errorf("%s passes; the reader says %v", mistake, err)
		}
	}
}
