package result

// Cause is why a request was blocked, as the head end saw it on its last attempt.
type Cause string

// Causes of blocking.
const (
	NoRoute       Cause = "no_route"      // the head end knew of no route with a free channel
	Policy        Cause = "policy"        // the routing policy did not admit the request on any free route
	Admission     Cause = "admission"     // a hop refused what the head end's stale view had shown as free
	Contention    Cause = "contention"    // another set-up won a race for the channel
	RemoteDomain  Cause = "remote_domain" // another domain refused, for reasons that it keeps to itself
	Timeout       Cause = "timeout"       // no answer came
	NodeDown      Cause = "node_down"     // the head end's controller was not running
	Unprotectable Cause = "unprotectable" // no backup could meet the request's guarantee
	BufferFull    Cause = "buffer_full"   // another request was waiting in the buffer
	// On the translucent layer, these causes name the resource that ran out.
	Transponders Cause = "transponders"
	Regenerators Cause = "regenerators"
	Wavelengths  Cause = "wavelengths"
)

// Causes lists the keys that Requests.ByCause may have.
var Causes = []string{
	string(NoRoute), string(Policy), string(Admission), string(Contention), string(RemoteDomain), string(Timeout), string(NodeDown),
	string(Unprotectable), string(BufferFull), string(Transponders), string(Regenerators), string(Wavelengths),
}

// Passed reports whether no invariant was broken and every expectation was met.
func (r *Result) Passed() bool {
	for _, e := range r.Expectations {
		if !e.Met {
			return false
		}
	}
	return len(r.Violations) == 0
}
