// Package web is the live map: a page that drives a lab through its API.
// Its files are the same for every lab, and tell nothing of any.
package web

import (
	"embed"
	"net/http"
	"path"
	"strings"
)

//go:embed static
var static embed.FS

// policy is the Content-Security-Policy. It lets the page load its own files and call its own lab, and forbids it to
// make markup from text.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// mediaTypes is used in place of the machine's own table, as a browser refuses a module of the wrong type.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// Mount serves the page at /, and its files under /map/.
func Mount(mux *http.ServeMux) {
	mux.HandleFunc("GET /{$}", serve)
	mux.HandleFunc("GET /map/", serve)
}

// Has reports whether a URL's path is exactly that of the page or one of its files.
func Has(urlPath string) bool {
	_, _, ok := find(urlPath)
	return ok
}

func find(urlPath string) (content []byte, mediaType string, ok bool) {
	name, ok := strings.CutPrefix(urlPath, "/map/")
	if urlPath == "/" {
		name, ok = "index.html", true
	}
	if !ok {
		return nil, "", false
	}
	content, err := static.ReadFile("static/" + name)
	return content, mediaTypes[path.Ext(name)], err == nil
}

func serve(w http.ResponseWriter, r *http.Request) {
	content, mediaType, ok := find(r.URL.Path)
	if !ok {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Security-Policy", policy)
	w.Header().Set("Referrer-Policy", "no-referrer")
	_, _ = w.Write(content) // if the browser has gone, there is nobody to tell
}
