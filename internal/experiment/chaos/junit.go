package chaos

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
)

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suite junitSuite `xml:"testsuite"`
}

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
}

type junitSuite struct {
	junitCounts
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
}

type junitProblem struct {
	Type    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// WriteJUnit writes the report as JUnit XML, with a test case for each run, the failures first.
func (r *Report) WriteJUnit(w io.Writer) error {
	class := "chaos." + r.Scenario
	suite := junitSuite{junitCounts: junitCounts{Name: class, Failures: r.Failed}}
	for _, f := range r.Failures {
		lines := append([]string{f.Violation}, f.Faults...)
		if f.Scenario != "" {
			lines = append(lines, "replay: orchestrator run "+f.Scenario)
		}
		suite.Cases = append(suite.Cases, junitCase{Class: class, Name: f.Name, Failure: &junitProblem{f.Kind, f.Violation, strings.Join(lines, "\n")}})
	}
	if r.Interrupted { // or a campaign that was cut short would look like one that passed
		suite.Errors = 1
		suite.Cases = append(suite.Cases, junitCase{Class: class, Name: "campaign", Error: &junitProblem{Type: "interrupted", Message: "the campaign was interrupted"}})
	}
	for _, name := range r.passed {
		suite.Cases = append(suite.Cases, junitCase{Class: class, Name: name})
	}
	suite.Tests = len(suite.Cases)
	text, err := xml.MarshalIndent(junitSuites{junitCounts: suite.junitCounts, Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}
