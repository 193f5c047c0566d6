// Package input reads the text files that users write, and reports their
// mistakes with a place and a remedy.
package input

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Error is a mistake in the user's input.
type Error struct {
	File         string
	Line, Column int // They count from 1, and are 0 if unknown.
	Problem      string
	Remedy       string
}

// Error gives "file:line:col: problem; remedy", without the parts that are unknown.
func (e *Error) Error() string {
	message := e.Problem
	if e.Remedy != "" {
		message += "; " + e.Remedy
	}
	switch {
	case e.File == "":
		return message
	case e.Line == 0:
		return fmt.Sprintf("%s: %s", e.File, message)
	case e.Column == 0:
		return fmt.Sprintf("%s:%d: %s", e.File, e.Line, message)
	}
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, message)
}

// Suggest returns the first of the known words that are nearest to word,
// ignoring case, or "" if none is near enough to be what was meant.
func Suggest(word string, known []string) string {
	const longest = 256 // Comparing takes quadratic time.
	word = strings.ToLower(word)
	length := utf8.RuneCountInString(word)
	if length > longest {
		return ""
	}
	best, within := "", min((length+2)/3, length-1, 3)
	for _, candidate := range known {
		if gap := utf8.RuneCountInString(candidate) - length; max(gap, -gap) > within {
			continue
		}
		if d := levenshtein.ComputeDistance(word, strings.ToLower(candidate)); d <= within {
			best, within = candidate, d-1
		}
	}
	return best
}

// Quote quotes the user's text for a message, and shortens it if it is long.
func Quote(text string) string {
	const longest = 60
	if utf8.RuneCountInString(text) > longest {
		return fmt.Sprintf("%.*q...", longest, text)
	}
	return fmt.Sprintf("%q", text)
}

// cursor turns byte offsets into lines and columns. Offsets must not decrease.
type cursor struct {
	text                 []byte
	offset, line, column int
}

func newCursor(text []byte) *cursor {
	return &cursor{text: text, line: 1, column: 1}
}

func (c *cursor) seek(offset int) (line, column int) {
	for ; c.offset < min(offset, len(c.text)); c.offset++ {
		if b := c.text[c.offset]; b == '\n' {
			c.line, c.column = c.line+1, 1
		} else if utf8.RuneStart(b) {
			c.column++
		}
	}
	return c.line, c.column
}

func errorAt(file string, text []byte, offset int, problem, remedy string) error {
	line, column := newCursor(text).seek(offset)
	return &Error{File: file, Line: line, Column: column, Problem: problem, Remedy: remedy}
}
