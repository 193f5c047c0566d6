package headend

// WavelengthChoice says who chooses an LSP's channels in one domain, and among which.
type WavelengthChoice uint8

const (
	// EachHop lets every link have a channel of its own, as risk.Pick chooses it.
	EachHop WavelengthChoice = iota
	// AtIngress has the ingress choose among the wavelengths that its view shows free.
	AtIngress
	// AtEgress has the last node choose among the route's free wavelengths that every hop finds free too.
	AtEgress
	// AtEgressAmongAll has the last node choose among all that every hop finds free, whatever the view shows.
	AtEgressAmongAll
)

// LSP is what the choice of a wavelength depends on, besides the route.
type LSP struct {
	Continuous, Translucent bool
	Bidirectional           bool
	// Secondary marks a shared backup (RFC 4872 §9).
	Secondary bool
}

// ChooseWavelength says how an LSP gets its channels along a route.
func ChooseWavelength(route *Route, lsp LSP) WavelengthChoice {
	switch {
	case !lsp.Continuous || route.Links[0].Border:
		return EachHop
	case lsp.Bidirectional: // The upstream label must be usable at once (RFC 3473 §3.1).
		return AtIngress
	case route.Tuned || lsp.Translucent:
		return AtEgress
	case lsp.Secondary: // The last node cannot tell on which wavelengths the backup would share most.
		return AtEgress
	}
	return AtEgressAmongAll
}
