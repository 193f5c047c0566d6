package input

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
)

// wantError checks that err is an *Error with a remedy, and that its message starts as given.
func wantError(t *testing.T, err error, prefix string) {
	t.Helper()
	e, ok := errors.AsType[*Error](err)
	if !ok || e.Remedy == "" || !strings.HasPrefix(e.Error(), prefix) {
		t.Errorf("got %v, want an *Error with a remedy that starts %q", err, prefix)
	}
}

func TestTextReadsEveryEncodingAlike(t *testing.T) {
	const want = "name: Zürich – 5 €\nkm: 1\n"
	encode := func(order binary.ByteOrder, units any) string {
		raw, err := binary.Append(nil, order, units)
		if err != nil {
			t.Fatal(err)
		}
		return string(raw)
	}
	crlf := strings.ReplaceAll(want, "\n", "\r\n")
	files := map[string]string{
		"UTF-8":        want,
		"UTF-8 marked": byteOrderMark + want,
		"CRLF":         crlf,
		"CR":           strings.ReplaceAll(want, "\n", "\r"),
		"Ctrl-Z":       crlf + "\x1a",
		"Windows-1252": "name: Z\xfcrich \x96 5 \x80\r\nkm: 1\r\n",
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		files["UTF-16 "+order.String()] = encode(order, utf16.Encode([]rune(crlf)))
		files["UTF-16 marked "+order.String()] = encode(order, utf16.Encode([]rune(byteOrderMark+crlf)))
		files["UTF-32 marked "+order.String()] = encode(order, []rune(byteOrderMark+crlf))
	}
	for name, raw := range files {
		if got, err := Text("f", []byte(raw)); err != nil || string(got) != want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestTextRefuses(t *testing.T) {
	for raw, want := range map[string]string{
		"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR": "f: this is a binary file",
		"\x00\x00\x00\x00":                    "f: this is a binary file",
		"a\nb\x1b[0m":                         "f:2:2: the file has the control character U+001B",
		"Zürich\nGen\xe8ve":                   "f:2:4: the file is damaged here",
		"\xff\xfea\x00b":                      "f:1:2: the file is damaged here",
	} {
		_, err := Text("f", []byte(raw))
		wantError(t, err, want)
	}
}

func TestReadFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(
		os.WriteFile("good", []byte("a\r\n"), 0o600),
		os.WriteFile("huge", nil, 0o600),
		os.Truncate("huge", maxFileBytes+1),
	); err != nil {
		t.Fatal(err)
	}
	if got, err := ReadFile("good"); err != nil || string(got) != "a\n" {
		t.Errorf("got %q, %v", got, err)
	}
	for path, want := range map[string]string{
		".":                        ".: this is a directory",
		"missing":                  "missing: no such file",
		"huge":                     "huge: the file is larger than the limit of 64 MiB",
		filepath.Join("good", "x"): filepath.Join("good", "x") + ": ",
	} {
		_, err := ReadFile(path)
		wantError(t, err, want)
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{"a\r\n", "\xff\xfea\x00", "\x00a\x00b", "Z\xfcrich", "\x00\x00\xfe\xff\x00\x00\x00a"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, err := Text("f", raw)
		if err != nil {
			wantError(t, err, "f:")
			return
		}
		if !utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00") {
			t.Fatalf("%q is not clean", text)
		}
		if again, err := Text("f", text); err != nil || !bytes.Equal(again, text) {
			t.Fatalf("reading %q again gave %q, %v", text, again, err)
		}
	})
}

func TestOtherCodePagesAreNotTakenForWesternOnes(t *testing.T) {
	for page, name := range map[encoding.Encoding]string{charmap.Windows1251: "Москва", charmap.Windows1253: "Αθήνα", japanese.ShiftJIS: "東京都", korean.EUCKR: "서울"} {
		raw, err := page.NewEncoder().String("km: 1\nname: " + name)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Text("f", []byte(raw)); err == nil || !strings.HasPrefix(err.Error(), "f:2:") {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}
