package web_test

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/secret"
	"github.com/roadmlab/roadmlab/internal/lab"
)

func TestOnlyTheMapsOwnFilesNeedNoToken(t *testing.T) {
	t.Parallel()
	r := start(t, lab.Access{Listen: anyPort.Listen, Token: secret.New()}, "tiny")
	want := map[string]int{"/": http.StatusOK}
	for _, path := range []string{"/v1/layout", "/map/", "/map/none.js", "/map/../v1/network", "/map/%2e%2e/web.go", "/main.js"} {
		want[path] = http.StatusUnauthorized
	}
	files, err := os.ReadDir("static")
	must(t, err)
	for _, file := range files {
		want["/map/"+file.Name()] = http.StatusOK
	}
	for path, status := range want {
		response, err := http.Get(r.url + path)
		must(t, err)
		response.Body.Close()
		if response.StatusCode != status {
			t.Errorf("%s: %s, want %d", path, response.Status, status)
		}
		policy, kind := response.Header.Get("Content-Security-Policy"), response.Header.Get("Content-Type")
		if status == http.StatusOK && (kind == "" || !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe")) {
			t.Errorf("%s comes as %q, under the policy %q", path, kind, policy)
		}
	}
}
