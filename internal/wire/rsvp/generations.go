package rsvp

// Generations is a private object (RFC 3936 §2.2) that ties a message between neighbours to one life
// of each. A node that does not know it ignores it. It is absent when zero.
type Generations struct {
	// Src and Dst are the instances of RFC 3209 §5.2: the sender's own, and the one that it last heard from the receiver.
	Src, Dst uint32
	// Handle, in a PathErr, is the handle of the Path that it answers. Other answers echo it in their RSVP_HOP, which a PathErr
	// lacks.
	Handle uint32
}

func (g Generations) append(b []byte) []byte {
	return appendWords(b, classGenerations, basic, enterprise, g.Src, g.Dst, g.Handle)
}

func (o *object) generations() Generations {
	o.as(basic).word()
	return Generations{Src: o.word(), Dst: o.word(), Handle: o.word()}
}
