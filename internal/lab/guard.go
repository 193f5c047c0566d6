package lab

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"mime"
	"net"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/secret"
	"github.com/roadmlab/roadmlab/internal/lab/web"
)

const (
	maxBody = 16 << 10
	// shortestToken is the least length of a token on an address that other machines can reach, since nothing else
	// slows down guessing.
	shortestToken = 16
)

// Access says where a lab listens, and for whom.
type Access struct {
	Listen string
	// Token, unless empty, must come with every request but those for health and for the map's files.
	Token secret.Secret
	// Hosts are further names or addresses by which clients know the lab.
	Hosts []string
}

// Check refuses an address that is malformed, or open to other machines without a token.
func (a Access) Check() error {
	_, port, err := net.SplitHostPort(a.Listen)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	switch {
	case err != nil:
		return fmt.Errorf("--listen %s: write HOST:PORT, as in %s", input.Quote(a.Listen), DefaultAddress)
	case !secret.Loopback(a.Listen) && len(a.Token) < shortestToken:
		return fmt.Errorf("--listen %s: other machines could reach this address, so it needs a token of %d characters or more; give --api-token-file, or set %s",
			a.Listen, shortestToken, secret.APIToken)
	}
	for _, host := range a.Hosts {
		if hostOf(host) == "" || strings.ContainsAny(host, "/* ") {
			return fmt.Errorf("--allow-host %s: give one name or address, as in lab.example.org", input.Quote(host))
		}
	}
	return nil
}

func (a Access) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w = deadlineWriter{w}
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		if err := a.admit(r); err != nil {
			fail(w, err)
			return
		}
		r.Body = http.MaxBytesReader(w, r.Body, maxBody)
		next.ServeHTTP(w, r)
	})
}

// admit keeps out other machines by the token, and web pages in the user's own
// browser by the headers that a page cannot choose.
func (a Access) admit(r *http.Request) error {
	kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	switch origin := r.Header.Get("Origin"); {
	case !a.knownAs(r): // prevents DNS rebinding
		return refuse(http.StatusForbidden, "the lab is not known as %s; start it with --allow-host if it should be", input.Quote(hostOf(r.Host)))
	case origin != "" && !strings.EqualFold(origin, "http://"+r.Host) && !strings.EqualFold(origin, "https://"+r.Host):
		return refuse(http.StatusForbidden, "pages from %s may not use the lab", input.Quote(origin))
	case a.Token != "" && r.URL.Path != healthPath && !web.Has(r.URL.Path) && !a.bearsToken(r):
		return refuse(http.StatusUnauthorized, "the lab's token is missing or wrong; give --api-token-file, or set %s", secret.APIToken)
	case r.Method != http.MethodGet && r.Method != http.MethodHead && kind != "application/json": // an HTML form cannot send this type
		return refuse(http.StatusUnsupportedMediaType, "send Content-Type: application/json")
	}
	return nil
}

// knownAs reports whether a request's Host names the lab. It ignores ports, which a tunnel or a container's published
// port changes.
func (a Access) knownAs(r *http.Request) bool {
	names := append([]string{a.Listen}, a.Hosts...)
	if local, ok := r.Context().Value(http.LocalAddrContextKey).(net.Addr); ok {
		names = append(names, local.String())
	}
	host := hostOf(r.Host)
	return host != "" && (secret.Loopback(host) || slices.ContainsFunc(names, func(name string) bool { return hostOf(name) == host }))
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	return strings.ToLower(strings.Trim(address, "[]"))
}

// bearsToken reports whether a request has the token. It compares hashes, so that not even the token's length shows in
// the time taken.
func (a Access) bearsToken(r *http.Request) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	given, wanted := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(a.Token))
	return subtle.ConstantTimeCompare(given[:], wanted[:]) == 1 && strings.EqualFold(scheme, "Bearer")
}
