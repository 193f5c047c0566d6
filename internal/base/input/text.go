package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	maxFileBytes  = 64 << 20
	byteOrderMark = "\uFEFF"
	saveAsUTF8    = "save it as plain text in UTF-8"
)

// ReadFile reads a text file, and returns it as Text does.
func ReadFile(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, &Error{File: path, Problem: "this is a directory", Remedy: "name a file"}
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, Unreadable(path, err)
	}
	defer f.Close()
	raw, err := io.ReadAll(io.LimitReader(f, maxFileBytes+1)) // a pipe has no size to check first
	if err != nil {
		return nil, Unreadable(path, err)
	}
	if len(raw) > maxFileBytes {
		return nil, &Error{
			File:    path,
			Problem: fmt.Sprintf("the file is larger than the limit of %d MiB", maxFileBytes>>20),
			Remedy:  "check that it is the right one",
		}
	}
	return Text(path, raw)
}

// Unreadable returns the *Error for a file that cannot be opened or read.
func Unreadable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return &Error{File: path, Problem: "no such file", Remedy: "check the name and the folder"}
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &Error{File: path, Problem: "cannot read the file: " + err.Error(), Remedy: "check its path and permissions"}
}

// Text returns a file's content in UTF-8, with LF line ends and no byte-order
// mark. It reads UTF-8, UTF-16, UTF-32 with a mark, and failing those the code page
// that XML declares, or Windows-1252, which covers Latin-1. It refuses binary data.
func Text(file string, raw []byte) ([]byte, error) {
	text := raw
	enc := detectEncoding(raw)
	if enc != nil {
		var err error
		text, err = enc.NewDecoder().Bytes(raw)
		if err != nil {
			return nil, &Error{File: file, Problem: "cannot decode the file: " + err.Error(), Remedy: saveAsUTF8}
		}
	}
	text = bytes.TrimLeft(text, byteOrderMark)
	text = bytes.TrimRight(text, "\x1a") // DOS tools end a file with Ctrl-Z
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))

	if bytes.IndexByte(text, 0) >= 0 {
		return nil, &Error{File: file, Problem: "this is a binary file, not text", Remedy: "unpack it, or " + saveAsUTF8}
	}
	if i := bytes.IndexFunc(text, isStrayControl); i >= 0 {
		r, _ := utf8.DecodeRune(text[i:])
		return nil, errorAt(file, text, i, fmt.Sprintf("the file has the control character %U", r), saveAsUTF8)
	}
	// A decoder leaves U+FFFD for what it cannot read; in UTF-8 the user may have meant it.
	if i := bytes.IndexRune(text, utf8.RuneError); i >= 0 && (enc != nil || !utf8.Valid(text)) {
		return nil, errorAt(file, text, i, "the file is damaged here, mixes encodings, or is in an unknown code page", saveAsUTF8)
	}
	return text, nil
}

func isStrayControl(r rune) bool {
	return unicode.IsControl(r) && !unicode.IsSpace(r)
}

// detectEncoding returns nil for UTF-8.
func detectEncoding(raw []byte) encoding.Encoding {
	marked := func(mark string) bool { return bytes.HasPrefix(raw, []byte(mark)) }
	// Digits, spaces and punctuation give UTF-16 away: one of their two bytes is zero.
	var zeros [2]int
	for i, b := range raw {
		if b == 0 {
			zeros[i%2]++
		}
	}
	zeroAt := func(half int) bool { return zeros[half] > len(raw)/8 && zeros[half] > 4*zeros[1-half] }

	switch {
	case marked("\xff\xfe\x00\x00"), marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM)
	case marked("\xff\xfe"), zeroAt(1):
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case marked("\xfe\xff"), zeroAt(0):
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	case utf8.Valid(raw): // This overrules an XML declaration, which editors do not update.
		return nil
	}
	if declared := declaredEncoding(raw); declared != nil || hasMultibyteUTF8(raw) || hasForeignWord(raw) {
		return declared
	}
	return charmap.Windows1252
}

// hasForeignWord looks for four bytes in a row beyond ASCII. Western text has none, and Cyrillic, Greek or Asian text little else.
func hasForeignWord(raw []byte) bool {
	run := 0
	return slices.ContainsFunc(raw, func(b byte) bool {
		run++
		if b < utf8.RuneSelf || b == 0xA0 { // no-break spaces may indent
			run = 0
		}
		return run == 4
	})
}

var xmlDeclaration = regexp.MustCompile(`\A\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)`)

// declaredEncoding returns the code page that an XML file names, or nil.
func declaredEncoding(raw []byte) encoding.Encoding {
	match := xmlDeclaration.FindSubmatch(raw[:min(len(raw), 200)])
	if match == nil || bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		return nil
	}
	// declared is nil if the encoding is unknown.
	declared, _ := htmlindex.Get(string(match[1]))
	return declared
}

// hasMultibyteUTF8 tells damaged UTF-8 from a code page, which next to never forms such a sequence.
func hasMultibyteUTF8(raw []byte) bool {
	return bytes.ContainsFunc(raw, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError })
}
