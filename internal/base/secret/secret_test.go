package secret

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rs/zerolog"
)

func TestASecretNeverShows(t *testing.T) {
	s := New()
	holder := struct{ Token Secret }{s}
	var shown bytes.Buffer
	for _, verb := range strings.Fields("%s %v %+v %#v %q %x %d %.5s") {
		fmt.Fprintf(&shown, verb+verb+verb+"\n", s, &holder, []Secret{s})
	}
	_ = json.NewEncoder(&shown).Encode(holder)
	log := zerolog.New(&shown)
	log.Error().Interface("token", s).Any("holder", holder).Send()
	if text := shown.String(); strings.Count(text, "[secret]") != 8*3+3 || strings.Contains(text, string(s)[:5]) {
		t.Error(text)
	}
}

func TestAFreshSecretIsAKeyOfItsOwn(t *testing.T) {
	s := New()
	if key, err := base64.StdEncoding.DecodeString(string(s)); err != nil || len(key) != KeyLen || s == New() {
		t.Errorf("%s: %v", string(s), err)
	}
}

func file(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "secret")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestReadPrefersTheFlagThenTheVariableThenItsFile(t *testing.T) {
	flag, twin := file(t, "\uFEFFflag\r\n"), file(t, "twin\n")
	for _, c := range []struct{ flag, variable, twin, want string }{
		{flag, "variable", twin, "flag"},
		{"", " variable\n", twin, "variable"},
		{"", "", twin, "twin"},
		{"", "", "", ""},
	} {
		t.Setenv(APIToken, c.variable)
		t.Setenv(APIToken+"_FILE", c.twin)
		if got, err := Read(c.flag, APIToken); string(got) != c.want || err != nil {
			t.Errorf("got %q and %v, want %q", string(got), err, c.want)
		}
	}
}

func TestReadRefusesAFileThatIsNoSecretWithoutQuotingIt(t *testing.T) {
	for _, path := range []string{
		file(t, ""), file(t, " \n"), file(t, "hush\nhush"), file(t, "hush\x00"), file(t, strings.Repeat("hush", maxLen)),
		t.TempDir(), filepath.Join(t.TempDir(), "missing"),
	} {
		if got, err := Read(path, APIToken); got != "" || err == nil || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), "hush") {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestLoopback(t *testing.T) {
	for want, addresses := range map[bool][]string{
		true:  {"127.0.0.1", "127.9.9.9:80", "::1", "[::1]", "[::1]:0", "localhost", "LocalHost:4222", "::ffff:127.0.0.1"},
		false: {"", ":80", "0.0.0.0:80", "[::]:80", "192.0.2.1", "localhost.example", "127.0.0.1.example:80", "127.1"},
	} {
		for _, address := range addresses {
			if Loopback(address) != want {
				t.Errorf("%q: want %v", address, want)
			}
		}
	}
}
