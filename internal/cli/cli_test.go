package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"orchestrator": func() { os.Exit(Main(context.Background(), os.Args[1:], os.Stdout, os.Stderr)) },
	})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "field": field, "sameresult": sameResult},
	})
}

// status N ARGS... runs the orchestrator and checks its exit status.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if err := ts.Exec("orchestrator", args[1:]...); err != nil {
		exit, ok := errors.AsType[*exec.ExitError](err)
		if !ok {
			ts.Fatalf("%v", err)
		}
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

func readJSON(ts *testscript.TestScript, file string) (doc map[string]any) {
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(file)), &doc))
	return doc
}

// field FILE PATH VALUE checks one value in a JSON file.
func field(ts *testscript.TestScript, _ bool, args []string) {
	var v any = readJSON(ts, args[0])
	for step := range strings.SplitSeq(args[1], ".") {
		if i, err := strconv.Atoi(step); err == nil {
			v = v.([]any)[i]
		} else {
			v = v.(map[string]any)[step]
		}
	}
	if got := fmt.Sprint(v); got != args[2] {
		ts.Fatalf("%s is %s, want %s", args[1], got, args[2])
	}
}

// [!] sameresult FILE FILE compares two results, their wall times aside.
func sameResult(ts *testscript.TestScript, negated bool, args []string) {
	a, b := readJSON(ts, args[0]), readJSON(ts, args[1])
	delete(a, "wall")
	delete(b, "wall")
	if same := fmt.Sprint(a) == fmt.Sprint(b); same == negated {
		ts.Fatalf("same is %v:\n%v\n%v", same, a, b)
	}
}
